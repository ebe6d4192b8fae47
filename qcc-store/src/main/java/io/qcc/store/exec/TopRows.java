package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernels;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.TempTableBuilder;
import io.qcc.store.vector.Vector;
import io.qcc.store.vector.Workers;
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

  /** Long strings are read from pages, which makes a comparison slow. */
  private static final int COMPARISONS_PER_CHECK = 64;

  /** What becomes of the rows that have an entry of a dictionary, once that is known. */
  private static final byte KEPT = 1;

  private static final byte DROPPED = 2;

  private final Shape shape;
  private final Batch batch;
  private final Kernels values;
  private final Kernels keys;

  /** The columns that are computed when they are read, and so may fail. */
  private final Kernels computed;

  private final Vector positions = new Vector(Type.INTEGER);
  private final int[] indexes = new int[Batch.CAPACITY];
  private TempTableBuilder rows;
  private boolean isCut;
  private int comparisons;

  /** Whether the last batch alone had as many candidates as there are rows wanted. */
  private boolean improves = true;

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

    int[] sort(TempTableBuilder all, Workers workers) {
      Vector[] keys = IntStream.of(keyColumns).mapToObj(i -> all.columns[i]).toArray(Vector[]::new);
      return new RowSorter(keys, order, budget).on(workers).sort(all.size(), all.memory);
    }

    /** Returns the first rows of a table in order, and lets go of that. */
    TempTableBuilder cut(TempTableBuilder all) {
      int[] sorted = sort(all, Workers.alone(budget));
      TempTableBuilder first = new TempTableBuilder(types, wanted, new Reservation(budget));
      for (int start = 0; start < wanted; start += Batch.CAPACITY) {
        budget.check();
        int end = Math.min(wanted, start + Batch.CAPACITY);
        first.appendRows(all.columns, Arrays.copyOfRange(sorted, start, end), end - start);
      }
      all.memory.release();
      return first;
    }
  }

  private TopRows(Shape shape, Batch batch, List<Expr> kept, List<Expr.ColumnRef> computed) {
    this.shape = shape;
    this.batch = batch;
    this.values = new Kernels(batch, kept);
    this.keys =
        new Kernels(
            batch,
            IntStream.of(shape.keyColumns)
                .limit(shape.keyColumns.length - 1L)
                .mapToObj(kept::get)
                .toList());
    this.computed = new Kernels(batch, computed);
    this.rows = shape.newTable();
  }

  /** Returns the first rows. The first of the expressions that it keeps have names. */
  static Sorting.Sorted of(
      Pipeline input,
      List<Expr> kept,
      List<Expr.ColumnRef> names,
      int[] keyColumns,
      Node.Sort node,
      QueryBudget budget) {
    Expr position = Typing.constant(0);
    Shape shape =
        new Shape(
            Collector.typesOf(Stream.concat(kept.stream(), Stream.of(position)).toList()),
            IntStream.concat(IntStream.of(keyColumns), IntStream.of(kept.size())).toArray(),
            Stream.concat(node.keys().stream(), Stream.of(new Expr.SortKey(position, false, false)))
                .toList(),
            (int) Math.max(1, node.wanted()),
            budget);
    List<Expr.ColumnRef> computed =
        names.stream().filter(name -> node.origin(name.source()) instanceof Node.Project).toList();
    TempTableBuilder all = shape.newTable();
    for (TopRows part :
        Sink.drain(input, budget, batch -> new TopRows(shape, batch, kept, computed))) {
      for (int start = 0; start < part.rows.size(); start += Batch.CAPACITY) {
        budget.check();
        all.append(part.rows.columns, start, Math.min(Batch.CAPACITY, part.rows.size() - start));
      }
      part.rows.memory.release();
    }
    int[] order = shape.sort(all, MorselScheduler.workers(budget));
    return new Sorting.Sorted(
        new TempTable(all.columns, Math.min(shape.wanted, all.size()), all.memory), order);
  }

  @Override
  public void accept(long position) {
    // All that can fail is computed for all rows, since the candidates depend on the thread.
    computed.evaluate();
    Vector[] keyValues = keys.evaluate();
    int count = findCandidates(keyValues);
    if (count == 0) {
      return;
    }
    long[] cells = positions.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = position + indexes[i];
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

  /**
   * Lists the rows that may be among the first. Where rows come in the reverse of the order, as for
   * the latest of a log, each beats all that were kept. The batch's last rows then set the bar.
   */
  private int findCandidates(Vector[] keyValues) {
    int size = batch.size();
    System.arraycopy(Pager.ALL_OFFSETS, 0, indexes, 0, size);
    int count = size;
    if (improves && size > 2 * shape.wanted) {
      count = keepUpTo(keyValues, count, keyValues, worstOfLast(keyValues), true);
    }
    if (isCut) {
      Vector[] kept = new Vector[keyValues.length];
      Arrays.setAll(kept, key -> rows.columns[shape.keyColumns[key]]);
      count = keepUpTo(keyValues, count, kept, shape.wanted - 1, false);
    }
    improves = count >= shape.wanted;
    return count;
  }

  private int worstOfLast(Vector[] keyValues) {
    int worst = batch.size() - shape.wanted;
    for (int row = worst + 1; row < batch.size(); row++) {
      worst = compare(keyValues, row, keyValues, worst) > 0 ? row : worst;
    }
    return worst;
  }

  /** Narrows the list to the rows that come before a bar, and perhaps those that tie with it. */
  private int keepUpTo(Vector[] keyValues, int listed, Vector[] bars, int bar, boolean keepsTies) {
    int candidates = keepByFirstKey(keyValues[0], listed, bars[0], bar);
    int leastDropped = keepsTies ? 1 : 0;
    int count = 0;
    for (int i = 0; i < candidates; i++) {
      indexes[count] = indexes[i];
      count += compare(keyValues, indexes[i], bars, bar) < leastDropped ? 1 : 0;
    }
    return count;
  }

  /** Drops, more quickly, only rows that the first key puts after the bar. */
  private int keepByFirstKey(Vector key, int listed, Vector bars, int bar) {
    Expr.SortKey order = shape.order.get(0);
    long[] cells = key.cells;
    Dictionary dictionary = key.dictionary;
    int count = 0;
    if (key.sortsByCellsWith(bars) && bars.cells[bar] != Cells.NULL) {
      // Negation leaves NULL's cell the least, so its rows stay for the full comparison.
      long sign = order.descending() ? -1 : 1;
      long bound = sign * bars.cells[bar];
      for (int i = 0; i < listed; i++) {
        if (sign * cells[indexes[i]] <= bound) {
          indexes[count++] = indexes[i];
        }
      }
    } else if (dictionary != null && 4 * dictionary.size() < listed) {
      byte[] verdicts = new byte[dictionary.size() + 1];
      for (int i = 0; i < listed; i++) {
        int row = indexes[i];
        int code = cells[row] == Cells.NULL ? verdicts.length - 1 : (int) cells[row];
        if (verdicts[code] == 0) {
          verdicts[code] = key.compare(row, bars, bar, order) > 0 ? DROPPED : KEPT;
        }
        indexes[count] = row;
        count += verdicts[code] == KEPT ? 1 : 0;
      }
    } else {
      count = listed;
    }
    return count;
  }

  private int compare(Vector[] keyValues, int row, Vector[] others, int other) {
    if (++comparisons % COMPARISONS_PER_CHECK == 0) {
      shape.budget.check();
    }
    int sign = 0;
    for (int key = 0; sign == 0 && key < keyValues.length; key++) {
      sign = keyValues[key].compare(row, others[key], other, shape.order.get(key));
    }
    return sign;
  }
}
