package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.value.Values;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The step of a scan that joins one table. One thread at a time uses it.
 *
 * <p>A batch may have any number of matches, so it keeps its place among them in fields, and can go
 * on from there after a {@link Scan.Pause}.
 */
final class Probe implements Consumer<Batch> {
  private final Lookup lookup;
  private final Consumer<Batch> next;
  private final QueryBudget budget;
  private final int source;
  private final Vector probe;
  private final List<Scalar> parts;
  private final List<Scalar> residual;
  private final int[] indexes = new int[Page.CELLS];
  private final Batch expanded;

  /** The batch whose matches it is passing on. Each row's place holds its next match. */
  private @Nullable Batch expanding;

  private int row;
  private boolean rowHasMatched;

  Probe(From from, Lookup lookup, QueryBudget budget, Consumer<Batch> next) {
    From.Join join = lookup.join;
    this.lookup = lookup;
    this.next = next;
    this.budget = budget;
    this.source = join.source();
    this.parts = join.probes().size() == 1 ? List.of() : Scalar.of(join.probes());
    this.residual = Scalar.of(join.on().stream().filter(on -> !From.isOnlyOf(source, on)).toList());
    this.expanded = new Batch(from, budget);
    this.probe =
        lookup.byCell
            ? Vector.of(join.probes().get(0))
            : join.probes().size() == 1
                ? new Computed(join.probes().get(0), value -> lookup.first(Values.key(value)))
                : new Composite();
  }

  @Override
  public void accept(Batch batch) {
    long[] cells = probe.cells(batch);
    int[] rowIds = batch.places[source];
    boolean simple = lookup.next == null && residual.isEmpty();
    int count = 0;
    for (int i = 0; i < batch.size; i++) {
      rowIds[i] = lookup.byCell ? lookup.first(cells[i]) : (int) cells[i];
      if (rowIds[i] != Lookup.NONE || lookup.join.left()) {
        indexes[count++] = i;
      }
    }
    batch.filled.set(source);
    batch.keep(indexes, count);
    if (!simple) {
      expanding = batch;
      row = 0;
      rowHasMatched = false;
      expand();
    } else if (batch.size > 0) {
      next.accept(batch);
    }
  }

  boolean isExpanding() {
    return expanding != null;
  }

  /**
   * Passes on the matches that are left, of a key that finds several rows or of a join with further
   * conditions. After a pause, the later steps must have finished their batches first.
   */
  void expand() {
    Batch batch = expanding;
    if (batch == null) {
      return;
    }
    expanded.size = 0;
    while (row < batch.size) {
      advance(batch);
      if (expanded.size == Page.CELLS) {
        flush(batch);
      }
    }
    expanding = null;
    flush(batch);
  }

  /** Tries the present row's next match, or else moves to the next row. */
  private void advance(Batch batch) {
    int[] rowIds = batch.places[source];
    if (rowIds[row] != Lookup.NONE) {
      if (residual.stream().allMatch(on -> Objects.equals(on.value(batch, row), true))) {
        emit(batch);
        rowHasMatched = true;
      }
      rowIds[row] = lookup.next == null ? Lookup.NONE : lookup.next[rowIds[row]];
      return;
    }
    if (!rowHasMatched && lookup.join.left()) {
      emit(batch);
    }
    row++;
    rowHasMatched = false;
    budget.check();
  }

  private void emit(Batch batch) {
    for (int each = batch.filled.nextSetBit(0);
        each >= 0;
        each = batch.filled.nextSetBit(each + 1)) {
      expanded.places[each][expanded.size] = batch.places[each][row];
    }
    expanded.size++;
  }

  private void flush(Batch batch) {
    if (expanded.size > 0) {
      expanded.page = batch.page;
      expanded.filled.clear();
      expanded.filled.or(batch.filled);
      next.accept(expanded);
      expanded.size = 0;
    }
  }

  private final class Composite extends Vector {
    @Override
    long[] cells(Batch batch) {
      for (int i = 0; i < batch.size; i++) {
        out[i] = lookup.first(Lookup.keyOf(parts, batch, i));
      }
      return out;
    }
  }
}
