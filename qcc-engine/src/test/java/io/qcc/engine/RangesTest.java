package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.api.Dump;
import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class RangesTest extends SchedulerFixture {
  private static final KeySpace ROOM = Uses.SPACES.get(0);
  private static final KeySpace NEIGHBOUR = Uses.SPACES.get(1);

  @Test
  void aRangeHoldsItsStartAndNotItsEnd() throws Exception {
    try (Transaction held = hold(writing(10, 20))) {
      for (long key = 8; key < 23; key++) {
        boolean outside = key < 10 || key >= 20;
        assertThat(isFree(Keys.create().read(ROOM, key))).as("key %d", key).isEqualTo(outside);
        assertThat(isFree(writing(key, key + 1))).as("range %d", key).isEqualTo(outside);
        assertThat(isFree(writing(key, key))).isTrue();
      }
    }
  }

  @Test
  void theWidestRangeHoldsNothingOutsideItsSpace() throws Exception {
    try (Transaction held = hold(writing(Long.MIN_VALUE, Long.MAX_VALUE))) {
      assertThat(isFree(Keys.writing(0, 1, "text").write(NEIGHBOUR, 5))).isTrue();
      assertThat(isFree(Keys.create().writeRange(NEIGHBOUR, Long.MIN_VALUE, Long.MAX_VALUE)))
          .isTrue();
      assertThat(isFree(Keys.create().write(ROOM, Long.MAX_VALUE))).isTrue();
      assertThat(isFree(Keys.create().accumulate(ROOM, Long.MIN_VALUE))).isFalse();
    }
  }

  @Test
  void theFirstRangeMeetsKeysThatWereHeldOrAwaitedBefore() throws Exception {
    try (Transaction held = hold(Keys.writing("gate").read(ROOM, 1))) {
      waiting("early", Keys.writing("gate").accumulate(ROOM, 5));

      assertThat(isFree(writing(0, 2))).isFalse();
      assertThat(isFree(Keys.create().readRange(ROOM, 3, 9))).isFalse();
      assertThat(isFree(Keys.create().readRange(ROOM, 0, 5))).isTrue();
    }
  }

  @Test
  void keysOfTwoSpacesWithOneIdAreEachMetByTheirRanges() throws Exception {
    long id = Keys.create().read(ROOM, 7).idAt(0);
    long twin = id - Keys.create().read(NEIGHBOUR, 0).idAt(0);
    try (Transaction held = hold(Keys.reading(id).write(ROOM, 7).write(NEIGHBOUR, twin))) {
      assertThat(isFree(writing(7, 8))).isFalse();
      assertThat(isFree(Keys.create().readRange(NEIGHBOUR, twin, twin + 1))).isFalse();
    }
  }

  @Test
  void aTransactionDoesNotWaitForItsOwnRanges() throws Exception {
    assertThat(isFree(writing(0, 10).readRange(ROOM, 5, 15).write(ROOM, 6).accumulate(ROOM, 12)))
        .isTrue();
  }

  @Test
  void anExecutorsTasksWaitOnlyForTheRangesThatHoldThemUp() {
    try (OrderedExecutor executor = scheduler.ordered(1);
        Transaction stuck = hold(writing(0, 100));
        Transaction brief = hold(writing(100, 200))) {
      for (int i = 0; i < 50; i++) {
        executor.execute(writing(2 * i, 2 * i + 2), () -> {});
      }
      CompletableFuture<String> last = executor.submit(writing(150, 160), () -> "ran");
      Eventually.until("all are held up", () -> scheduler.stats().waits() >= 51);
      assertThat(last).isNotDone();
      brief.finish();

      assertThat(last.join()).isEqualTo("ran");
    }
  }

  @Test
  void aSnapshotIsInvalidatedByExactlyTheChangesThatItOverlaps() {
    // With the fixture's few queues, single keys would share versions.
    scheduler = new QueueScheduler(new Engine(1 << 20, lanes, 0, Wait.FOREVER));
    Random random = new Random(1);
    for (int round = 0; round < 3_000; round++) {
      Uses own = Uses.draw(random, 8, "raw", true);
      Uses other = Uses.draw(random, 8, "raw", true);
      Uses observed = new Uses(own.uses().stream().filter(use -> use.mode() != 'a').toList());
      Uses changed = new Uses(other.uses().stream().filter(use -> use.mode() != 'r').toList());
      try (Transaction txn = scheduler.acquire().declare(own.keys())) {
        txn.snapshot();
        scheduler.run(other.keys(), () -> {});

        assertThat(txn.snapshotValid())
            .as("%s after %s", own, other)
            .isEqualTo(!observed.conflictsWith(changed));
      }
    }
  }

  @Test
  void aSnapshotOfARangeMissesNoKeyThatWasHeldBeforeIt() {
    try (Transaction early = hold(Keys.create().write(ROOM, 5));
        Transaction reader = hold(Keys.create().read(ROOM, 6));
        Transaction txn = scheduler.acquire().readRange(ROOM, 0, 10)) {
      txn.snapshot();
      reader.finish();
      assertThat(txn.snapshotValid()).isTrue();
      early.finish();

      assertThat(txn.snapshotValid()).isFalse();
    }
  }

  @Test
  void aSnapshotOlderThanTheChangesThatAreKeptIsInvalid() {
    try (Transaction txn = scheduler.acquire().readRange(ROOM, 0, 10)) {
      txn.snapshot();
      scheduler.run(writing(5, 6), () -> {});
      for (int i = 0; i < RangeChanges.KEPT; i++) {
        scheduler.run(writing(20, 30), () -> {});
      }
      assertThat(txn.snapshotValid()).isFalse();

      txn.snapshot();
      assertThat(txn.snapshotValid()).isTrue();
      assertThat(txn.readRange(ROOM, 40, 50).snapshotValid()).isFalse();
    }
  }

  @Test
  void aTimeOutLeavesNoTrace() throws Exception {
    try (Transaction held = hold(writing(0, 10))) {
      assertThat(scheduler.tryRun(writing(5, 50), Duration.ofMillis(2), () -> {})).isFalse();

      assertThat(isFree(writing(10, 50))).isTrue();
    }
  }

  @Test
  void waitingForARangeThatTheThreadHoldsIsRefused() throws Exception {
    try (Transaction own = scheduler.acquire().writeRange(ROOM, 0, 10);
        Transaction other = hold(writing(20, 30))) {
      own.enqueue();
      own.await();
      try (Transaction newer = hold(writing(30, 40))) {
        assertThatIllegalStateException().isThrownBy(() -> scheduler.run(writing(9, 40), () -> {}));
      }
    }
  }

  @Test
  void syncAndTheDumpSeeThem() {
    Transaction held = hold(writing(10, 20).readRange(NEIGHBOUR, -5, 5));
    waiting("late", Keys.writing(3).readRange(ROOM, 15, 99));
    Actor<Void> syncing = waiting("sync", scheduler::sync);

    List<Dump.Line> lines = scheduler.dump().lines();
    assertThat(lines.get(0).writes()).containsExactly("room:[10, 20)");
    assertThat(lines.get(0).reads()).containsExactly(NEIGHBOUR + ":[-5, 5)");
    assertThat(lines.get(1).toString())
        .endsWith("behind \"holder\" on key room:15; writes 3; reads room:[15, 99)");
    held.finish();
    syncing.join();
  }

  private static Keys writing(long from, long to) {
    return Keys.create().writeRange(ROOM, from, to);
  }
}
