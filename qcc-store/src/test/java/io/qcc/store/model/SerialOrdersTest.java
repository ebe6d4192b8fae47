package io.qcc.store.model;

import static io.qcc.store.model.Relation.SEATS;
import static io.qcc.store.model.Transaction.COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.model.SerialOrders.Call;
import io.qcc.store.model.Transaction.Outcome;
import io.qcc.store.model.Transaction.Way;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The checker accepts made-up histories that are right, and catches their wrong twins. */
class SerialOrdersTest {
  private static final Key FIRST = Key.of(SEATS, 0, 0, 0);
  private static final Key SECOND = Key.of(SEATS, 0, 0, 1);
  private static final Step TOTAL = SqlSteps.total(Key.of(SEATS, 0));
  private static final Object NO_ROW = List.of(List.of(0L, 0L));
  private static final Object ONE_ROW = List.of(List.of(1L, Model.FIRST_DEFAULT));
  private static final Object INSERTED = List.of(List.of(1L));

  @Test
  void aStaleReadIsRightOnlyWhileTheWriteRuns() {
    Call write = call(1, 3, List.of(SqlSteps.insert(FIRST, null)), COMMITTED, INSERTED);
    assertRight(write, call(2, 4, List.of(TOTAL), COMMITTED, NO_ROW));
    assertWrong(write, call(4, 5, List.of(TOTAL), COMMITTED, NO_ROW));
  }

  @Test
  void aPhantomAndAWriteSkewAreWrong() {
    Call write =
        call(1, 3, List.of(TOTAL, SqlSteps.insert(FIRST, null)), COMMITTED, NO_ROW, INSERTED);
    List<Step> rival = List.of(TOTAL, SqlSteps.insert(SECOND, null));
    assertRight(write, call(2, 4, rival, COMMITTED, ONE_ROW, INSERTED));
    assertWrong(write, call(2, 4, rival, COMMITTED, NO_ROW, INSERTED));
    assertWrong(write, call(2, 4, List.of(TOTAL, TOTAL), COMMITTED, NO_ROW, ONE_ROW));
  }

  @Test
  void ofTwoWhoTakeOneValueExactlyOneIsRefused() {
    List<Step> first = List.of(SqlSteps.insert(FIRST, "7f"));
    List<Step> second = List.of(SqlSteps.insert(SECOND, "7f"));
    assertRight(call(1, 3, first, "23505", INSERTED), call(2, 4, second, COMMITTED, INSERTED));
    assertWrong(call(1, 3, first, COMMITTED, INSERTED), call(2, 4, second, COMMITTED, INSERTED));
    assertWrong(call(1, 3, first, "23505", INSERTED), call(2, 4, second, "23505", INSERTED));
  }

  @Test
  void aKeyIsGeneratedOnce() {
    List<Step> append = List.of(RowSteps.append(null));
    assertRight(call(1, 3, append, COMMITTED, 2L), call(2, 4, append, COMMITTED, 1L));
    assertWrong(call(1, 3, append, COMMITTED, 2L), call(2, 4, append, COMMITTED, 2L));
  }

  private static Call call(long start, long end, List<Step> steps, String outcome, Object... seen) {
    Transaction transaction = new Transaction(Way.BLOCKING, steps, false);
    return new Call(transaction, start, end, new Outcome(List.of(seen), outcome));
  }

  private static void assertRight(Call... calls) {
    assertThat(endsOf(calls)).hasSize(1);
  }

  private static void assertWrong(Call... calls) {
    assertThatThrownBy(() -> endsOf(calls)).hasMessageStartingWith("No serial order exists");
  }

  private static Set<Model> endsOf(Call... calls) {
    return new SerialOrders(Stream.of(calls).map(List::of).toList())
        .endsFrom(Set.of(Model.empty()));
  }
}
