package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.vector.TempTable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads rows that the query has kept. */
final class TempScan extends Cursor {
  private final List<Morsel> morsels;
  private final int[] rows;
  private @Nullable Morsel current;
  private boolean unread;

  /** Some rows of a table: from a place in an order of its rows, or with none, in the table. */
  @SuppressWarnings("ArrayRecordComponent") // Morsels are never compared.
  private record Morsel(TempTable table, int @Nullable [] order, int start) {}

  private TempScan(List<Morsel> morsels, Map<Expr.ColumnRef, Integer> columns, QueryBudget budget) {
    super(new Batch(budget));
    this.morsels = morsels;
    this.rows = batch.lane(batch.addLane());
    columns.forEach(
        (name, index) ->
            batch.bind(
                name,
                0,
                (wanted, count, out) ->
                    out.gather(
                        Objects.requireNonNull(current).table.columns[index], wanted, count)));
  }

  /** Reads tables whose columns are those of one source, by their numbers. */
  static Pipeline ofSource(List<TempTable> tables, Demand demand, QueryBudget budget) {
    Map<Expr.ColumnRef, Integer> columns = new HashMap<>();
    demand.columns().forEach(column -> columns.put(column, column.column()));
    List<Morsel> morsels = tables.stream().flatMap(table -> morselsOf(table, null)).toList();
    return new Pipeline(morsels.size(), () -> new TempScan(morsels, columns, budget));
  }

  /** Reads a table whose first columns have these names, in an order if one is given. */
  static Pipeline of(TempTable table, int @Nullable [] order, List<Expr.ColumnRef> names) {
    Map<Expr.ColumnRef, Integer> columns = new HashMap<>();
    names.forEach(name -> columns.put(name, columns.size()));
    List<Morsel> morsels = morselsOf(table, order).toList();
    return new Pipeline(morsels.size(), () -> new TempScan(morsels, columns, table.memory.budget));
  }

  @Override
  void seek(int morsel) {
    current = morsels.get(morsel);
    unread = true;
  }

  @Override
  boolean next() {
    Morsel morsel = current;
    if (morsel == null || !unread) {
      return false;
    }
    unread = false;
    int count = Math.min(Batch.CAPACITY, morsel.table.size - morsel.start);
    if (morsel.order != null) {
      System.arraycopy(morsel.order, morsel.start, rows, 0, count);
    } else {
      for (int i = 0; i < count; i++) {
        rows[i] = morsel.start + i;
      }
    }
    batch.start(count);
    return true;
  }

  private static Stream<Morsel> morselsOf(TempTable table, int @Nullable [] order) {
    return IntStream.iterate(0, start -> start < table.size, start -> start + Batch.CAPACITY)
        .mapToObj(start -> new Morsel(table, order, start));
  }
}
