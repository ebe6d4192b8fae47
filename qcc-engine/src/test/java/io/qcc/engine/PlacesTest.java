package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Wherever the keys are placed, in seats or on lists, the order is that of one fair queue. */
class PlacesTest extends SchedulerFixture {
  private static final long[] STARTS = {0, 0, 0, -20, 256 * Span.KEYS, Long.MAX_VALUE - 20};

  private record Live(Transaction txn, Keys keys) {}

  /** There are more transactions than seats in a bucket, and at times more than lanes. */
  @Test
  void aTransactionWaitsExactlyForEarlierOnesInConflict() {
    Random random = new Random(1);
    List<Live> live = new ArrayList<>();
    for (int step = 0; step < 20_000; step++) {
      if (random.nextInt(14) < live.size()) {
        live.remove(random.nextInt(live.size())).txn.close();
      } else {
        Keys keys = draw(random);
        live.add(new Live(enqueue(keys), keys));
      }
      for (int i = 0; i < live.size(); i++) {
        Keys keys = live.get(i).keys;
        boolean free = live.stream().limit(i).noneMatch(ahead -> Stage.conflict(keys, ahead.keys));
        assertThat(live.get(i).txn.tryAwait()).as("step %d: %s", step, keys).isEqualTo(free);
      }
      assertThat(scheduler.dump().lines().stream().mapToInt(Dump.Line::keyCount).sum())
          .isEqualTo(live.stream().mapToInt(one -> one.keys.size()).sum());
    }
    live.forEach(one -> one.txn.close());
  }

  @Test
  void everyKeyIsHeldWhenThereAreMoreSpansThanALaneHasSlots() throws Exception {
    Engine roomy = new Engine(1 << 14, lanes, 0, Wait.FOREVER);
    scheduler = new QueueScheduler(roomy);
    long[] keys = LongStream.range(0, 2 * Lanes.SLOTS).map(span -> span * Span.KEYS).toArray();
    try (Transaction held = hold(Keys.create().writeAll(keys))) {
      for (long key : keys) {
        assertThat(isFree(Keys.reading(key))).as("key %d", key).isFalse();
        assertThat(isFree(Keys.writing(key + 1))).as("key %d", key + 1).isTrue();
      }
    }
    assertThat(scheduler.stats().transactions()).isEqualTo(1 + keys.length);
  }

  /** The second push stops before it takes a seat, as a stack overflow could make it. */
  @Test
  void aPushThatFailsGivesUpNoPlaceOfAnother() throws Exception {
    Engine seated = new Engine(QUEUES, Math.max(1, lanes), 0, Wait.FOREVER);
    scheduler = new QueueScheduler(seated);
    Seats seats = seated.queues.seats;
    Spans spans = new Spans();
    spans.gather((DeclaredKeys) Keys.writing(1));
    seats.prefetch(spans);
    seats.takeSeats(spans, 0);
    seats.leave(spans);
    try (Transaction held = hold(Keys.writing(0))) {
      spans.gather((DeclaredKeys) Keys.writing(1));
      seats.prefetch(spans);
      seats.leave(spans);

      assertThat(isFree(Keys.writing(0))).isFalse();
    }
  }

  /** If a release allocated, a full heap would leave the keys held for good. */
  @Test
  void aClaimThatHasRunIsReleasedWithNoAllocation() {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    Engine own = new Engine(QUEUES, lanes, 0, Wait.FOREVER);
    Protocol protocol = new Protocol(own);
    DeclaredKeys keys = (DeclaredKeys) Keys.writing(1, 100);
    own.versions.sum(keys);
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 10; round++) { // the first may link classes
      assertThat(protocol.advance(protocol.push(keys, KeyDetails.NONE, own.context()), keys))
          .isNull();
      long before = threads.getCurrentThreadAllocatedBytes();
      protocol.release();
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
  }

  private static Keys draw(Random random) {
    Keys keys = Keys.create();
    for (int runs = 1 + random.nextInt(3); runs > 0; runs--) {
      long key = STARTS[random.nextInt(STARTS.length)] + random.nextInt(40);
      for (int left = random.nextBoolean() ? 1 : random.nextInt(24); left > 0; left--) {
        keys.add(key++, random.nextInt(6) == 0);
      }
    }
    return keys;
  }
}
