package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepsTest extends SchedulerFixture {
  @Test
  void aCallOutOfOrderNamesTheMissingStep() {
    try (Transaction held = hold(Keys.writing(1));
        Transaction txn = scheduler.acquire().write(1)) {
      assertThatIllegalStateException().isThrownBy(txn::await).withMessageContaining("enqueue()");
      assertThatIllegalStateException().isThrownBy(txn::finish).withMessageContaining("enqueue()");
      assertThatIllegalStateException()
          .isThrownBy(txn::snapshotValid)
          .withMessageContaining("snapshot()");
      txn.enqueue();
      assertThatIllegalStateException().isThrownBy(txn::enqueue).withMessageContaining("finish()");
      assertThatIllegalStateException().isThrownBy(txn::finish).withMessageContaining("await()");
      assertThatIllegalStateException()
          .isThrownBy(() -> txn.read(2))
          .withMessageContaining("before enqueue()");
    }
  }

  @ParameterizedTest(name = "after {0} steps")
  @ValueSource(ints = {0, 1, 2, 3})
  void closeEndsItInAnyStateAndLeavesItEmpty(int steps) throws Exception {
    Transaction txn = scheduler.acquire().write(1);
    List<Runnable> all = List.of(txn::enqueue, txn::awaitUninterruptibly, txn::finish);
    all.subList(0, steps).forEach(Runnable::run);

    txn.close();
    txn.close();

    txn.write(2).enqueue();
    assertThat(isFree(Keys.writing(1))).isTrue();
    assertThat(txn.tryAwait()).isTrue();
    txn.finish();
  }

  @Test
  void pollingKeepsItsPlace() {
    Transaction held = hold(Keys.writing(1));
    Transaction first = enqueue(Keys.writing(1));
    assertThat(first.tryAwait()).isFalse();
    Transaction second = enqueue(Keys.writing(1));
    held.finish();

    assertThat(second.tryAwait()).isFalse();
    assertThat(first.tryAwait()).isTrue();
    first.finish();
    assertThat(second.tryAwait()).isTrue();
    second.finish();
  }

  @Test
  void aSnapshotSurvivesReadersAndWritersThatNeverHadTheirTurn() throws Exception {
    try (Transaction txn = scheduler.acquire().write(1)) {
      txn.snapshot();
      try (Transaction reader = hold(Keys.reading(1).write(2))) {
        assertThat(isFree(Keys.writing(1))).isFalse();
      }
      txn.enqueue();
      txn.await();
      assertThat(txn.snapshotValid()).isTrue();
    }
  }

  @Test
  void aWriterThatHadItsTurnSpoilsASnapshotHoweverItEnds() throws Exception {
    for (Consumer<Transaction> end :
        List.<Consumer<Transaction>>of(Transaction::finish, Transaction::close)) {
      Transaction writer = hold(Keys.writing(1));
      try (Transaction txn = enqueue(Keys.reading(1))) {
        txn.snapshot();
        end.accept(writer);
        txn.await();
        assertThat(txn.snapshotValid()).isFalse();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {256, 65_536})
  void versionsDoNotWrap(int writes) {
    Transaction txn = scheduler.acquire().read(1);
    txn.snapshot();
    for (int i = 0; i < writes; i++) {
      scheduler.run(Keys.writing(1), () -> {});
    }
    assertThat(txn.snapshotValid()).isFalse();
  }

  @Test
  void aKeyDeclaredAfterTheSnapshotSpoilsIt() {
    Transaction txn = scheduler.acquire().read(1);
    txn.snapshot();
    assertThat(txn.read(2).snapshotValid()).isFalse();
  }
}
