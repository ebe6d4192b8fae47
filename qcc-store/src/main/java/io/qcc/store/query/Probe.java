package io.qcc.store.query;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.value.Values;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;

/** The step of a scan that joins one table. Confined to one thread. */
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
      expand(batch);
    } else if (batch.size > 0) {
      next.accept(batch);
    }
  }

  /** For a key that finds several rows, or a match that a further condition may undo. */
  private void expand(Batch batch) {
    int[] rowIds = batch.places[source];
    for (int i = 0; i < batch.size; i++) {
      int index = i;
      boolean matched = false;
      for (;
          rowIds[i] != Lookup.NONE;
          rowIds[i] = lookup.next == null ? Lookup.NONE : lookup.next[rowIds[i]]) {
        if (residual.stream().allMatch(on -> Objects.equals(on.value(batch, index), true))) {
          emit(batch, i);
          matched = true;
        }
      }
      if (!matched && lookup.join.left()) {
        emit(batch, i);
      }
      budget.check();
    }
    flush(batch);
  }

  private void emit(Batch batch, int index) {
    for (int each = batch.filled.nextSetBit(0);
        each >= 0;
        each = batch.filled.nextSetBit(each + 1)) {
      expanded.places[each][expanded.size] = batch.places[each][index];
    }
    if (++expanded.size == Page.CELLS) {
      flush(batch);
    }
  }

  private void flush(Batch batch) {
    if (expanded.size > 0) {
      expanded.page = batch.page;
      expanded.filled.clear();
      expanded.filled.or(batch.filled);
      try {
        next.accept(expanded);
      } finally {
        expanded.size = 0;
      }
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
