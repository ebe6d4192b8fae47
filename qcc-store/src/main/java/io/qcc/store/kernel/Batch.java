package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * Up to a page of rows on their way through a pipeline. Confined to one thread.
 *
 * <p>It holds no values, but where the rows lie. Each table that the pipeline has scanned or joined
 * has a <i>lane</i>, with a number for each row. A column is read through its lane only when an
 * expression asks for it, so filters and joins move nothing but those numbers.
 */
public final class Batch {
  public static final int CAPACITY = Page.CELLS;

  public final QueryBudget budget;
  private final List<int[]> lanes = new ArrayList<>();
  private final Map<Expr.ColumnRef, Column> columns = new HashMap<>();
  private final KernelCompiler compiler;
  private int size;

  /** It rises whenever the rows change, so that kernels know when to compute again. */
  long version;

  /** Reads a column's values for some numbers of its lane. */
  public interface Reader {
    void read(int[] rows, int count, Vector out);
  }

  private record Column(int lane, Reader reader) {}

  public Batch(QueryBudget budget) {
    this.budget = budget;
    this.compiler = new KernelCompiler(this);
  }

  /** Returns a batch with lanes of its own for the same columns, whose readers may be wrapped. */
  public Batch withSameColumns(UnaryOperator<Reader> wrapper) {
    Batch copy = new Batch(budget);
    lanes.forEach(lane -> copy.addLane());
    columns.forEach((name, column) -> copy.bind(name, column.lane, wrapper.apply(column.reader)));
    return copy;
  }

  /** Returns the new lane's index. */
  public int addLane() {
    lanes.add(new int[CAPACITY]);
    return lanes.size() - 1;
  }

  public int[] lane(int index) {
    return lanes.get(index);
  }

  public int laneCount() {
    return lanes.size();
  }

  public void bind(Expr.ColumnRef name, int lane, Reader reader) {
    columns.put(name, new Column(lane, reader));
  }

  public int size() {
    return size;
  }

  /** Says that the lanes now hold so many other rows. */
  public void start(int rows) {
    size = rows;
    version++;
  }

  /**
   * Keeps the rows at some rising indexes. The lanes after the first so many are not filled yet.
   */
  public void keep(int[] indexes, int count, int filledLanes) {
    if (count < size) {
      for (int i = 0; i < filledLanes; i++) {
        int[] lane = lanes.get(i);
        for (int row = 0; row < count; row++) {
          lane[row] = lane[indexes[row]];
        }
      }
      start(count);
    }
  }

  /** Returns what computes an expression of its columns, for the rows that it has at the time. */
  public Kernel kernel(Expr expr) {
    return compiler.compile(expr);
  }

  Kernel readerOf(Expr.ColumnRef name) {
    Column column = Objects.requireNonNull(columns.get(name), name::toString);
    int[] rows = lanes.get(column.lane);
    return new Kernel(this, name.type()) {
      @Override
      void compute(int count) {
        column.reader.read(rows, count, out);
      }
    };
  }
}
