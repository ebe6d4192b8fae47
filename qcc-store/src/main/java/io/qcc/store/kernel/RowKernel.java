package io.qcc.store.kernel;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.page.PackedPage;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Memo;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Computes an expression from the values of its inputs as objects, by way of the {@link Evaluator}.
 * Where the inputs repeat, as the entries of small dictionaries do, each is computed once.
 */
final class RowKernel extends Kernel {
  /** The results that are objects are kept from batch to batch, up to these bounds. */
  private static final int MAX_KEPT = 4096;

  private static final int MAX_KEPT_BYTES = 256 << 10;

  /** A batch of a part's strings could be far larger than the one that the evaluator holds. */
  private static final int MAX_SPECULATIVE_BYTES = 1 << 20;

  private final Kernel[] inputs;
  private final Vector[] values;

  /** Where each input's value goes in the row. */
  private final int[] slots;

  private final @Nullable Object[] row;
  private final Supplier<@Nullable Object> function;
  private final boolean speculative;
  private final Memo memo = new Memo();
  private final Repeats repeats = new Repeats();
  private final Reservation kept;

  /** The dictionary that lasts from batch to batch, if the last batch had one. */
  private @Nullable Dictionary lasting;

  /** How much of an expression it computes. */
  enum Scope {
    /** All of it, from its columns. It fails only where the evaluator does. */
    EXACT,
    /** The same, but it gives up on results that are too large. */
    SPECULATIVE,
    /** Its root, speculatively. The children have kernels of their own. */
    ROOT
  }

  RowKernel(Batch batch, Expr expr, Scope scope, Function<Expr, Kernel> compiler) {
    super(batch, expr.type());
    List<? extends Expr> parts = scope == Scope.ROOT ? expr.children() : expr.columns();
    this.row = new Object[parts.size()];
    List<Integer> varying = new ArrayList<>();
    for (int i = 0; i < row.length; i++) {
      if (parts.get(i) instanceof Expr.Constant constant) {
        row[i] = constant.value();
      } else {
        varying.add(i);
      }
    }
    this.slots = varying.stream().mapToInt(Integer::intValue).toArray();
    this.inputs = varying.stream().map(parts::get).map(compiler).toArray(Kernel[]::new);
    this.values = new Vector[inputs.length];
    this.speculative = scope != Scope.EXACT;
    this.kept = new Reservation(batch.budget);
    Evaluator evaluator = new Evaluator(batch.budget);
    if (scope == Scope.ROOT) {
      this.function = evaluator.overChildren(expr, row);
    } else {
      Expr overSlots = expr.over(parts);
      this.function = () -> evaluator.evaluate(overSlots, row);
    }
  }

  @Override
  void compute(int count) {
    for (int i = 0; i < inputs.length; i++) {
      values[i] = inputs[i].evaluate();
    }
    long[] cells = out.room(count);
    if (values.length == 1 && (values[0].dictionary == null || repeats.repeat(values[0], count))) {
      keepResults();
      memo.map(values[0], 0, count, cells, 0, this::cellAt);
    } else if (values.length > 1 && repeats.combine(values, count)) {
      keepResults();
      repeats.map(count, cells, this::cellAt);
    } else if (Cells.isObject(out.type)) {
      computeObjects(count, cells);
    } else {
      for (int i = 0; i < count; i++) {
        cells[i] = Cells.toCell(out.type, valueAt(i));
      }
    }
  }

  private void keepResults() {
    if (Cells.isObject(out.type)
        && (lasting == null || lasting.size() > MAX_KEPT || kept.bytes() > MAX_KEPT_BYTES)) {
      lasting = new Dictionary();
      out.dictionary = lasting;
      kept.release();
      memo.clear();
    }
  }

  /** Each row gets an entry of its own, since looking for repeats would seldom find one. */
  private void computeObjects(int count, long[] cells) {
    lasting = null;
    kept.release();
    Object[] entries = new Object[count];
    int size = 0;
    for (int i = 0; i < count; i++) {
      Object value = valueAt(i);
      cells[i] = value == null ? Cells.NULL : size;
      if (value != null) {
        kept.add(requireRoomFor(value));
        entries[size++] = value;
      }
    }
    out.dictionary = new Dictionary(size == count ? entries : Arrays.copyOf(entries, size));
  }

  private long cellAt(int index) {
    Object value = valueAt(index);
    Dictionary results = lasting;
    if (value == null || results == null) {
      return Cells.toCell(out.type, value);
    }
    requireRoomFor(value);
    return results.add(value, kept);
  }

  private @Nullable Object valueAt(int index) {
    for (int i = 0; i < values.length; i++) {
      row[slots[i]] = values[i].value(index);
    }
    return function.get();
  }

  /** Returns the bytes that a result takes. */
  private long requireRoomFor(Object value) {
    long bytes = PackedPage.bytesOf(value);
    long all = kept.bytes() + bytes;
    if (speculative && (all > MAX_SPECULATIVE_BYTES || !batch.budget.hasRoomFor(4 * all))) {
      lasting = null;
      kept.release();
      throw new ArithmeticException("The results are too large to keep for a whole batch");
    }
    return bytes;
  }
}
