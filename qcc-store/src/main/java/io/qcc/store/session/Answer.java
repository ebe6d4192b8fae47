package io.qcc.store.session;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.schema.Schema;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a statement gives.
 *
 * @param snapshot what the rows are read from, if anything. The receiver must close it
 * @param changedRows {@link #NO_COUNT} unless it is a statement that counts them
 */
public record Answer(
    List<Schema.Field> columns,
    Iterator<@Nullable Object[]> rows,
    @Nullable PinnedSnapshot snapshot,
    long changedRows) {
  public static final long NO_COUNT = -1;

  Answer(
      List<Schema.Field> columns,
      Iterator<@Nullable Object[]> rows,
      @Nullable PinnedSnapshot snapshot) {
    this(columns, rows, snapshot, NO_COUNT);
  }

  /** Returns one with a row for each line. */
  static Answer ofLines(
      List<Schema.Field> columns, List<String> lines, @Nullable PinnedSnapshot snapshot) {
    return new Answer(
        columns,
        lines.stream().<@Nullable Object[]>map(line -> new Object[] {line}).iterator(),
        snapshot);
  }
}
