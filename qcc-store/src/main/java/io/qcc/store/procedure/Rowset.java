package io.qcc.store.procedure;

import io.qcc.store.schema.Schema;
import io.qcc.store.session.Answer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The result of a statement, as a value.
 *
 * @param changedRows {@link Answer#NO_COUNT} unless the statement counts them
 */
public record Rowset(
    List<Schema.Field> columns,
    Iterable<? extends List<? extends @Nullable Object>> rows,
    long changedRows) {
  static Rowset of(Answer answer) {
    Iterator<@Nullable Object[]> rows = answer.rows();
    List<List<@Nullable Object>> all = new ArrayList<>();
    rows.forEachRemaining(row -> all.add(Arrays.asList(row)));
    return new Rowset(answer.columns(), all, answer.changedRows());
  }

  public Answer toAnswer() {
    List<@Nullable Object[]> all = new ArrayList<>();
    rows.forEach(row -> all.add(row.toArray()));
    return new Answer(columns, all.iterator(), null, changedRows);
  }
}
