package io.qcc.cluster.faults;

import static io.qcc.cluster.faults.Attempt.Status.FAIL;
import static io.qcc.cluster.faults.Attempt.Status.OK;
import static io.qcc.cluster.faults.Attempt.Status.UNKNOWN;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.faults.Anomaly.Kind;
import io.qcc.cluster.faults.Attempt.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class HistoryCheckerTest {
  private static final Transaction WRITE_X = new Transaction(1, List.of(0L), 1);
  private static final Transaction WRITE_X_TOO = new Transaction(2, List.of(0L), 1);
  private static final Transaction WRITE_BOTH = new Transaction(3, List.of(0L, 1L), 2);
  private static final Transaction READ_X = new Transaction(4, List.of(0L), 0);
  private static final Transaction READ_BOTH = new Transaction(5, List.of(0L, 1L), 0);

  private final List<Attempt> history = new ArrayList<>();
  private final Map<Long, JournalEntry> journal = new HashMap<>();

  @Test
  void aReadBesideAWriteMaySeeEitherVersion() {
    commit(WRITE_X, 0, 10, 0L);
    attempt(READ_X, 1, 3, OK, 1L);
    attempt(READ_BOTH, 2, 11, OK, 0L, 0L);
    assertThat(anomalies()).isEmpty();
  }

  @Test
  void aStaleRead() {
    commit(WRITE_X, 0, 1, 0L);
    attempt(READ_X, 2, 3, OK, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void aReadFromTheFuture() {
    attempt(READ_X, 0, 1, OK, 1L);
    commit(WRITE_X, 2, 3, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void halfOfACall() {
    commit(WRITE_BOTH, 0, 10, 0L, 0L);
    attempt(READ_BOTH, 1, 9, OK, 1L, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void writeSkew() {
    commit(new Transaction(1, List.of(0L, 1L), 1), 0, 10, 0L, 0L);
    commit(new Transaction(2, List.of(1L, 0L), 1), 0, 10, 0L, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void aLostUpdate() {
    commit(WRITE_X, 0, 10, 0L);
    commit(WRITE_X_TOO, 0, 10, 0L);
    assertThat(anomalies()).contains(Kind.FORK);
  }

  @Test
  void anUnknownCallMayTakeEffectLateOrNever() {
    attempt(WRITE_X, 0, 1, UNKNOWN);
    attempt(WRITE_X_TOO, 0, 1, UNKNOWN);
    attempt(READ_X, 2, 3, OK, 0L);
    attempt(READ_BOTH, 4, 5, OK, 1L, 0L);
    journal(WRITE_X, 1, 0L);
    assertThat(anomalies()).isEmpty();
  }

  @Test
  void anUnknownCallThatIsSeenAndThenNot() {
    attempt(WRITE_X, 0, 1, UNKNOWN);
    attempt(READ_X, 2, 3, OK, 1L);
    attempt(READ_BOTH, 4, 5, OK, 0L, 0L);
    journal(WRITE_X, 1, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void aReadOfACallThatWasNeverCommitted() {
    attempt(WRITE_X, 0, 1, UNKNOWN);
    attempt(READ_X, 2, 3, OK, 1L);
    assertThat(anomalies()).containsExactly(Kind.DIRTY_READ);
  }

  @Test
  void aRetryMayLearnOfAnEarlierEffect() {
    attempt(WRITE_X, 0, 1, UNKNOWN);
    attempt(READ_X, 2, 3, OK, 1L);
    commit(WRITE_X, 4, 5, 0L);
    attempt(WRITE_X, 6, 7, FAIL);
    assertThat(anomalies()).isEmpty();
  }

  @Test
  void aFailedAttemptThatTookEffectBeforeItsRetry() {
    attempt(WRITE_X, 0, 1, FAIL);
    attempt(READ_X, 2, 3, OK, 1L);
    commit(WRITE_X, 4, 5, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void aLateRetryExcusesNoStaleRead() {
    commit(WRITE_X, 0, 1, 0L);
    attempt(READ_X, 2, 3, OK, 0L);
    attempt(WRITE_X, 4, 5, OK, 0L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  @Test
  void aRetryThatRanAgain() {
    attempt(WRITE_X, 0, 1, OK, 0L);
    attempt(WRITE_X, 2, 3, OK, 1L);
    journal(WRITE_X, 2, 0L);
    assertThat(anomalies()).containsExactly(Kind.DUPLICATE, Kind.WRONG_ANSWER);
  }

  @Test
  void anAcknowledgedCallThatIsGone() {
    attempt(WRITE_X, 0, 1, OK, 0L);
    assertThat(anomalies()).containsExactly(Kind.LOST);
  }

  @Test
  void callsThatFailedOrWereNeverSent() {
    attempt(WRITE_X, 0, 1, FAIL);
    journal(WRITE_X, 1, 0L);
    journal(WRITE_X_TOO, 1, 1L);
    assertThat(anomalies()).containsExactly(Kind.UNEXPECTED, Kind.UNEXPECTED);
  }

  @Test
  void oneStaleReadInALongHistory() {
    int calls = 20_000;
    for (long i = 0; i < calls; i++) {
      commit(new Transaction(100 + i, List.of(0L), 1), 2 * i, 2 * i + 1, i);
    }
    assertThat(anomalies()).isEmpty();
    attempt(READ_X, 2L * calls, 2L * calls + 1, OK, calls - 1L);
    assertThat(anomalies()).containsExactly(Kind.CYCLE);
  }

  private void commit(Transaction transaction, long invoke, long end, Long... seen) {
    attempt(transaction, invoke, end, OK, seen);
    journal(transaction, 1, seen);
  }

  private void attempt(
      Transaction transaction, long invoke, long end, Status status, Long... seen) {
    history.add(new Attempt(transaction, invoke, end, status, List.of(seen)));
  }

  private void journal(Transaction transaction, long runs, Long... seen) {
    journal.put(transaction.id(), new JournalEntry(runs, List.of(seen)));
  }

  private List<Kind> anomalies() {
    return HistoryChecker.check(history, journal).stream().map(Anomaly::kind).toList();
  }
}
