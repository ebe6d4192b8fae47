package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Actors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Code inside the library that breaks a rule about a reader's slot fails at once. */
class AssertionsTest {
  @RegisterExtension final Actors actors = new Actors();

  @Test
  void onlyItsOwnThreadWritesASlot() {
    ReaderSlot foreign = actors.call("reader", () -> new ReaderSlot(this, null)).join();

    assertThatThrownBy(() -> foreign.announce(1)).isExactlyInstanceOf(AssertionError.class);
    assertThat(foreign.epoch).isEqualTo(ReaderSlot.IDLE);
  }

  @Test
  void aSlotIsRegisteredBeforeItAnnounces() {
    ReaderSlot early = new ReaderSlot(this, null);
    early.announce(1);

    assertThatThrownBy(() -> new ReaderRegistry().add(early))
        .isExactlyInstanceOf(AssertionError.class);
  }
}
