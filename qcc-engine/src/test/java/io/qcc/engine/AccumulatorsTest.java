package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.api.Transaction;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccumulatorsTest extends SchedulerFixture {
  private static final Keys FEE = Keys.create().accumulate("fees");

  @ParameterizedTest(name = "{0} beside {1}")
  @CsvSource({
    "r, r, true", "r, a, false", "r, w, false",
    "a, r, false", "a, a, true", "a, w, false",
    "w, r, false", "w, a, false", "w, w, false",
    "ra, r, false", "ar, a, false",
  })
  void onlyTwoReadersOrTwoAccumulatorsShare(String held, String wanted, boolean shared)
      throws Exception {
    try (Transaction holder = hold(keys(held))) {
      assertThat(isFree(keys(wanted))).isEqualTo(shared);
    }
  }

  @ParameterizedTest(name = "{1} behind {0}")
  @CsvSource({"a, r", "a, w", "r, a", "r, w"})
  void aStreamInOneModeStarvesNoOther(String streaming, String other) throws Exception {
    List<Transaction> holders = Stream.generate(() -> hold(keys(streaming))).limit(8).toList();
    try (Transaction rival = enqueue(keys(other))) {
      assertThat(rival.tryAwait()).isFalse();
      try (Transaction later = enqueue(keys(streaming))) {
        assertThat(later.tryAwait()).isFalse();
        holders.forEach(Transaction::finish);

        assertThat(later.tryAwait()).isFalse();
        assertThat(rival.tryAwait()).isTrue();
      }
    }
  }

  @Test
  void bodiesOverlapInRunAndInAnExecutor() {
    CyclicBarrier allInside = new CyclicBarrier(12);
    try (OrderedExecutor executor = scheduler.ordered(4)) {
      List<CompletableFuture<Integer>> tasks =
          Stream.generate(() -> executor.submit(FEE, allInside::await)).limit(4).toList();
      actors.runAll(8, number -> scheduler.run(FEE, allInside::await));

      assertThat(tasks).map(CompletableFuture::join).doesNotHaveDuplicates();
    }
  }

  @Test
  void anAccumulatorThatTimesOutLeavesNoTrace() throws Exception {
    try (Transaction reader = hold(keys("r"))) {
      assertThat(scheduler.tryRun(FEE, Duration.ofMillis(2), () -> {})).isFalse();

      assertThat(isFree(keys("r"))).isTrue();
    }
  }

  @ParameterizedTest(name = "a snapshot of {0}, after {1}")
  @CsvSource({"r, a, false", "w, a, false", "a, a, true", "a, w, true", "w, r, true"})
  void aSnapshotIsOfWhatIsObserved(String own, String other, boolean valid) {
    try (Transaction txn = scheduler.acquire().declare(keys(own))) {
      txn.snapshot();
      scheduler.run(keys(other), () -> {});

      assertThat(txn.snapshotValid()).isEqualTo(valid);
    }
  }

  @Test
  void readingAnAccumulatedKeyAfterTheSnapshotInvalidatesIt() {
    try (Transaction txn = scheduler.acquire().accumulate(1)) {
      txn.snapshot();
      scheduler.run(Keys.writing(2), () -> {});

      assertThat(txn.read(1).snapshotValid()).isFalse();
    }
  }

  @Test
  void theDumpMarksThem() {
    try (Transaction txn = scheduler.acquire()) {
      txn.accumulate(1).accumulate("fees").accumulate(KeySpace.named("till"), 3).enqueue();

      assertThat(scheduler.dump().lines().get(0).writes())
          .containsExactlyInAnyOrder(
              "1 (accumulated)", "\"fees\" (accumulated)", "till:3 (accumulated)");
    }
  }

  private static Keys keys(String modes) {
    Keys keys = Keys.create();
    for (char mode : modes.toCharArray()) {
      switch (mode) {
        case 'r' -> keys.read("fees");
        case 'w' -> keys.write("fees");
        default -> keys.accumulate("fees");
      }
    }
    return keys;
  }
}
