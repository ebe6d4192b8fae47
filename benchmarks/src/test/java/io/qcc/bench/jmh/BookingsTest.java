package io.qcc.bench.jmh;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Nothing excludes the clients here, and one runs inside the body of another to overlap it. */
class BookingsTest {
  /** Among so many clients, each cancels its booking before it makes another. */
  private static final int CLIENTS = 1000;

  private final Queue<Runnable> insideNextBody = new ArrayDeque<>();
  private final Bookings bookings =
      new Bookings(() -> (start, end, body) -> body.run(), CLIENTS, this::interleave);

  // With one seed, both want the same span.
  private final Runnable first = bookings.newClient(new SplittableRandom(1));
  private final Runnable second = bookings.newClient(new SplittableRandom(1));

  @Test
  void clientsInTurnAreValid() {
    for (int i = 0; i < 10_001; i++) {
      first.run();
      second.run();
    }

    assertThat(faults()).isEmpty();
  }

  @Test
  void anOverlapIsFoundAtTheEnd() {
    insideNextBody.add(second);
    first.run();

    assertThat(faults()).anyMatch(fault -> fault.contains("overlapped"));
  }

  @Test
  void anOverlapIsFoundThoughBothBookingsAreCancelled() {
    insideNextBody.add(second);
    first.run();
    second.run();
    first.run();

    assertThat(faults()).anyMatch(fault -> fault.contains("overlapped"));
  }

  @Test
  void aRefusalWhoseCauseHasGoneIsFound() {
    first.run();
    insideNextBody.add(first);
    second.run();

    assertThat(faults()).singleElement().asString().contains("refused with no cause");
  }

  private long interleave(long input) {
    Runnable other = insideNextBody.poll();
    if (other != null) {
      other.run();
    }
    return input;
  }

  private List<String> faults() {
    Faults faults = new Faults();
    bookings.validate(faults);
    return faults.named();
  }
}
