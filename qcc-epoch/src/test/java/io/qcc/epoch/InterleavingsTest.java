package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Joining;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.LincheckAssertionError;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnJre;
import org.junit.jupiter.api.condition.JRE;

/** A writer, a guard and a quiescent-state reader, with a switch at every shared access. */
@EnabledOnJre(value = JRE.JAVA_17, disabledReason = "on 25, Lincheck passes faulty programs")
@Timeout(value = 30, unit = TimeUnit.MINUTES)
@Tag("slow")
class InterleavingsTest {
  private static final int INTERLEAVINGS = Integer.getInteger("qcc.interleavings", 50);

  @Test
  void noReaderSeesAFreedValue() {
    Lincheck.runConcurrentTest(INTERLEAVINGS * 4, () -> play(EpochDomain.create()));
  }

  @Test
  void aGracePeriodCutShortIsCaught() {
    assertThatThrownBy(() -> Lincheck.runConcurrentTest(1000, () -> play(BlindRegistry.domain())))
        .isInstanceOf(LincheckAssertionError.class)
        .hasMessageContaining("freed");
  }

  private static void play(EpochDomain domain) {
    AtomicReference<AtomicBoolean> current = new AtomicReference<>(new AtomicBoolean());
    AtomicInteger cleanReads = new AtomicInteger();
    Runnable read = () -> cleanReads.addAndGet(current.get().get() ? 0 : 1);
    Runnable writer =
        () -> {
          AtomicBoolean old = current.getAndSet(new AtomicBoolean());
          old.set(domain.hasPassed(domain.ticket()));
        };
    Runnable guarded =
        () -> {
          try (Guard guard = domain.enter()) {
            read.run();
          }
        };
    Runnable quiescent =
        () -> {
          try (QuiescentReader reader = domain.register(() -> {})) {
            read.run();
            reader.quiescent();
            read.run();
          }
        };
    Joining.runAll(List.of(guarded, quiescent, writer));
    if (cleanReads.get() != 3) {
      throw new AssertionError("A reader saw a freed value");
    }
  }
}
