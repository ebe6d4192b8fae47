package io.qcc.store.session;

import io.qcc.store.plan.WritePlan;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a statement that writes.
 *
 * @param rows those of its result
 */
record Changed(long count, List<@Nullable Object[]> rows) {
  /** That of a change of the schema, which has no result. */
  static final Changed SCHEMA = new Changed(Answer.NO_COUNT, List.of());

  private static final Changed ONE_ROW = ofCount(1);

  /** Returns the outcome whose result is the count. */
  static Changed counted(long count) {
    return count == 1 ? ONE_ROW : ofCount(count);
  }

  private static Changed ofCount(long count) {
    return new Changed(count, Collections.<@Nullable Object[]>singletonList(new Object[] {count}));
  }

  Answer answerTo(WritePlan plan) {
    return new Answer(plan.columns(), rows.iterator(), null, count);
  }
}
