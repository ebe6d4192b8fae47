package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.api.Dump;
import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CrowdTest extends SchedulerFixture {
  private static final Keys READING = Keys.reading(1);
  private static final Keys WRITING = Keys.writing(1);

  /** No walk can take more steps than its list has entries. */
  @Test
  void crowdsThatShareAListKeepItShort() {
    long sameList = 2;
    while (engine.queues.queueOf(sameList) != engine.queues.queueOf(1)) {
      sameList++;
    }
    List<Transaction> members = new ArrayList<>();
    for (int i = 0; i < 10_000; i++) {
      members.add(enqueue(i % 2 == 0 ? READING : Keys.create().accumulate(sameList)));
      assertThat(members.get(i).tryAwait()).isTrue();
    }

    Entry head = engine.queues.newestLive(engine.queues.queueOf(1));
    assertThat(Stream.iterate(head, Objects::nonNull, Entry::livePrev)).hasSize(4);
    assertThat(scheduler.dump().lines()).hasSize(10_000);
    members.forEach(Transaction::finish);
  }

  @Test
  void aRivalWaitsForTheLastMemberInWhateverOrderTheyEnd() {
    List<Transaction> members = holders(10);
    Actor<Void> writer = waiting("writer", WRITING);
    assertThat(scheduler.dump().lines())
        .filteredOn(line -> !line.holding())
        .map(Dump.Line::blocker)
        .containsExactly(new Dump.Blocker("holder", "1"));
    Transaction last = members.remove(7);
    members.forEach(Transaction::finish);

    writer.parkedOn(Claim.class);
    last.finish();
    writer.join();
  }

  @Test
  void aRivalThatGivesUpLetsReadersShareAgain() throws Exception {
    List<Transaction> members = holders(10);
    assertThat(isFree(WRITING)).isFalse();
    members.addAll(holders(10));
    members.subList(10, 20).forEach(Transaction::finish);

    assertThat(isFree(WRITING)).isFalse();
    members.subList(0, 10).forEach(Transaction::finish);
    assertThat(isFree(WRITING)).isTrue();
  }

  @Test
  void aCrowdThatNeverEmptiesForgetsThoseWhoHaveLeft() {
    List<Transaction> stuck = holders(6);
    Transaction previous = enqueue(READING);
    Reference<Claim> early = new WeakReference<>(newestCrowd().representative());
    for (int i = 0; i < 100; i++) {
      Transaction next = enqueue(READING);
      previous.close();
      previous = next;
    }

    Eventually.collected(early);
    previous.close();
    stuck.forEach(Transaction::finish);
  }

  @Test
  void waitingForACrowdOfWhichTheThreadIsAMemberIsRefused() throws Exception {
    List<Transaction> members = holders(6);
    try (Transaction own = enqueue(READING)) {
      own.await();
      members.addAll(holders(2));

      assertThatIllegalStateException().isThrownBy(() -> scheduler.run(WRITING, () -> {}));
    }
    members.forEach(Transaction::finish);
  }

  @Test
  void soIsWaitingForItThroughAnotherThread() throws Exception {
    List<Transaction> members = holders(6);
    try (Transaction own = enqueue(READING)) {
      own.await();
      members.forEach(Transaction::finish);
      waiting("between", Keys.writing(1, 2));

      assertThatIllegalStateException().isThrownBy(() -> scheduler.run(Keys.writing(2), () -> {}));
    }
  }

  @Test
  void syncWaitsForEveryMember() {
    List<Transaction> members = holders(10);
    Transaction last = members.remove(8);
    members.forEach(Transaction::finish);

    Actor<Void> syncing = waiting("sync", scheduler::sync);
    last.finish();
    syncing.join();
  }

  private Claim newestCrowd() {
    return engine.queues.newestLive(engine.queues.queueOf(1)).owner;
  }

  private List<Transaction> holders(int count) {
    return new ArrayList<>(Stream.generate(() -> hold(READING)).limit(count).toList());
  }
}
