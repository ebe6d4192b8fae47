package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernel;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.TempTableBuilder;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Keeps the first so many of one thread's rows in an order, without sorting all. It cuts its rows
 * back whenever they have doubled, and then takes only those that come before the last that it
 * kept. Each row has its position as one more key, so that ties fall as they would on one thread.
 */
final class TopRows implements Sink {
  private static final int SLACK_ROWS = 256;

  private final Shape shape;
  private final Batch batch;
  private final Kernels values;
  private final Kernel[] keys;
  private final Vector positions = new Vector(Type.INTEGER);
  private final int[] indexes = new int[Batch.CAPACITY];
  private TempTableBuilder rows;
  private boolean isCut;

  /** What all threads share. The position is the last of the columns, and of the keys. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Shape(
      List<Type> types,
      int[] keyColumns,
      List<Expr.SortKey> order,
      int wanted,
      QueryBudget budget) {
    TempTableBuilder newTable() {
      return new TempTableBuilder(types, 0, new Reservation(budget));
    }

    /** Returns the first rows of a table in order, and lets go of that. */
    TempTableBuilder cut(TempTableBuilder all) {
      Vector[] keys = IntStream.of(keyColumns).mapToObj(i -> all.columns[i]).toArray(Vector[]::new);
      int[] sorted = new RowSorter(keys, order, budget).sort(all.size(), all.memory);
      TempTableBuilder first = newTable();
      for (int i = 0; i < Math.min(wanted, sorted.length); i++) {
        first.appendRow(all.columns, sorted[i]);
      }
      all.memory.release();
      return first;
    }
  }

  private TopRows(Shape shape, Batch batch, List<Expr> kept) {
    this.shape = shape;
    this.batch = batch;
    this.values = new Kernels(batch, kept);
    this.keys = new Kernel[shape.keyColumns.length - 1];
    Arrays.setAll(keys, key -> batch.kernel(kept.get(shape.keyColumns[key])));
    this.rows = shape.newTable();
  }

  /** Returns the values of some expressions for the first rows, in order. */
  static TempTable of(
      Pipeline input, List<Expr> kept, int[] keyColumns, Node.Sort node, QueryBudget budget) {
    Expr position = Typing.constant(0);
    Shape shape =
        new Shape(
            Collector.typesOf(Stream.concat(kept.stream(), Stream.of(position)).toList()),
            IntStream.concat(IntStream.of(keyColumns), IntStream.of(kept.size())).toArray(),
            Stream.concat(node.keys().stream(), Stream.of(new Expr.SortKey(position, false, false)))
                .toList(),
            (int) Math.max(1, node.wanted()),
            budget);
    TempTableBuilder all = shape.newTable();
    for (TopRows part : Sink.drain(input, budget, batch -> new TopRows(shape, batch, kept))) {
      all.append(part.rows.columns, 0, part.rows.size());
      part.rows.memory.release();
    }
    return shape.cut(all).build();
  }

  @Override
  public void accept(long position) {
    // All keys are computed for all rows, since whether one fails must not depend on the thread.
    Vector[] keyValues = Stream.of(keys).map(Kernel::evaluate).toArray(Vector[]::new);
    int count = isCut ? findBetter(keyValues) : batch.size();
    if (count == 0) {
      return;
    }
    long[] cells = positions.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = position + (isCut ? indexes[i] : i);
    }
    batch.keep(indexes, count, batch.laneCount());
    Vector[] columns = Arrays.copyOf(values.evaluate(), shape.types.size());
    columns[columns.length - 1] = positions;
    rows.append(columns, 0, count);
    if (rows.size() >= 2 * shape.wanted + SLACK_ROWS) {
      rows = shape.cut(rows);
      isCut = true;
    }
  }

  /** Lists the rows that come before the last that was kept. One that ties with it came later. */
  private int findBetter(Vector[] keyValues) {
    int candidates = findNoWorseByFirstKey(keyValues[0]);
    int count = 0;
    for (int i = 0; i < candidates; i++) {
      int sign = 0;
      for (int key = 0; sign == 0 && key < keyValues.length; key++) {
        Vector kept = rows.columns[shape.keyColumns[key]];
        sign = keyValues[key].compare(indexes[i], kept, shape.wanted - 1, shape.order.get(key));
      }
      indexes[count] = indexes[i];
      count += sign >>> 31;
    }
    return count;
  }

  private int findNoWorseByFirstKey(Vector key) {
    Vector kept = rows.columns[shape.keyColumns[0]];
    long bound = kept.cells[shape.wanted - 1];
    if (!key.sortsByCellsWith(kept) || bound == Cells.NULL) {
      System.arraycopy(Pager.ALL_OFFSETS, 0, indexes, 0, batch.size());
      return batch.size();
    }
    // Negation leaves NULL's cell the least, so its rows stay for the full comparison.
    long sign = shape.order.get(0).descending() ? -1 : 1;
    long[] cells = key.cells;
    int count = 0;
    for (int i = 0; i < batch.size(); i++) {
      if (sign * cells[i] <= sign * bound) {
        indexes[count++] = i;
      }
    }
    return count;
  }
}
