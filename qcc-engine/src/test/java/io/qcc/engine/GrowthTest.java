package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Scheduler;
import io.qcc.api.Transaction;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import io.qcc.testing.Scenario;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Many transactions are live at once. The sizes are such that a cost that grew with their square
 * would outlast the watchdog, or the heap.
 */
class GrowthTest {
  private static final KeySpace ROOM = KeySpace.named("room");

  private final Scheduler scheduler = Qcc.builder().parkForGood().build();

  @Test
  void theMostRangesInManySpacesConflictExactly() {
    List<KeySpace> spaces = IntStream.range(0, 200).mapToObj(i -> KeySpace.named("s" + i)).toList();
    Keys even = Keys.create();
    Keys odd = Keys.create();
    for (int i = Keys.MAX_RANGES - 1; i >= 0; i--) {
      even.writeRange(spaces.get(i % 200), 20L * i, 20L * i + 10);
      odd.writeRange(spaces.get(i % 200), 20L * i + 10, 20L * i + 20);
    }
    try (Transaction held = enqueue(even)) {
      assertThat(held.tryAwait()).isTrue();
      assertThat(isFree(odd)).isTrue();
      assertThat(isFree(odd.read(spaces.get(77), 20L * 50_077 + 9))).isFalse();
    }
  }

  @Test
  void liveRangesDoNotStepOverEachOther() {
    int count = 150_000;
    for (int i = 0; i < count; i++) {
      long start = 10L * (i * 7919L % count);
      assertThat(enqueue(Keys.create().writeRange(ROOM, start, start + 9)).tryAwait()).isTrue();
    }
    new Random(1)
        .ints(1_000, 0, 10 * count)
        .forEach(key -> assertThat(isFree(Keys.create().read(ROOM, key))).isEqualTo(key % 10 == 9));
  }

  @Test
  void norDoThoseOfHoldersThatHaveManyEach() {
    int holders = 1_500;
    for (int holder = 0; holder < holders; holder++) {
      Keys keys = Keys.create();
      for (long start = 2 * holder; start < 2 * holders * 300; start += 2 * holders) {
        keys.writeRange(ROOM, start, start + 1);
      }
      enqueue(keys);
    }
    assertThat(IntStream.range(0, 1_000_000))
        .allMatch(key -> key % 2 == 0 || isFree(Keys.create().read(ROOM, key)));
  }

  /** Each writer closes the crowd, so every reader is left in a crowd of its own. */
  @Test
  void readersDoNotStepOverTheCrowdsThatWritersHaveClosed() {
    for (int i = 0; i < 300_000; i++) {
      assertThat(enqueue(Keys.reading(1)).tryAwait() && !isFree(Keys.writing(1))).isTrue();
    }
  }

  /** The second of two that overlap is due to sweep, and the first is the head that it finds. */
  @Test
  void aSweepIsNotRepeatedForThoseWhoComeAndGo() throws Exception {
    Field credit = Entry.class.getDeclaredField("credit");
    credit.setAccessible(true);
    Queues queues = new Queues(1, 0);
    Entry lasting;
    int count = 0;
    do {
      lasting = queues.push(new Claim(null, KeyDetails.NONE), 0, Mode.WRITE);
    } while (++count < 1_000 || credit.getInt(lasting) != 1);
    queues.push(new Claim(null, KeyDetails.NONE), 0, Mode.WRITE);
    queues.push(new Claim(null, KeyDetails.NONE), 0, Mode.WRITE);

    assertThat(credit.getInt(lasting)).isGreaterThanOrEqualTo(count);
  }

  @Test
  void anExecutorHoldsABacklogOfRangesOfEveryWidth() throws Exception {
    Scenario.run(List.of("-Xmx200m"), GrowthTest.class, "backlogOfRanges");
  }

  static void backlogOfRanges() {
    int count = 60_000;
    Random random = new Random(1);
    LongAdder runs = new LongAdder();
    try (Scheduler scheduler = Qcc.create();
        OrderedExecutor executor = scheduler.ordered(2);
        Transaction gate = UnusableClassesTest.holding(scheduler)) {
      executor.execute(Keys.writing(1).writeRange(ROOM, 0, count), () -> {});
      for (int i = 0; i < count; i++) {
        int[] ends = random.ints(2, 0, count).sorted().toArray();
        Keys keys =
            i < count / 3
                ? Keys.create().writeRange(ROOM, ends[0], ends[1])
                : i % 2 == 0
                    ? Keys.create().readRange(ROOM, ends[0], ends[1])
                    : Keys.create().write(ROOM, ends[0]);
        executor.execute(keys, runs::increment);
      }
    }
    assertThat(runs.sum()).isEqualTo(count);
  }

  private Transaction enqueue(Keys keys) {
    Transaction txn = scheduler.acquire().declare(keys);
    txn.enqueue();
    return txn;
  }

  private boolean isFree(Keys keys) {
    try (Transaction txn = enqueue(keys)) {
      return txn.tryAwait();
    }
  }
}
