package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One thread's part of a grouping: an open-addressed table of keys as cells, and their tallies. */
final class Grouper implements Consumer<Batch> {
  private static final long BYTES_PER_VECTOR = 1 << 16;

  private final List<Expr> keys;
  private final List<Measure> measures;
  private final QueryBudget budget;
  private final Vector[] keyVectors;
  private final Vector[] argVectors;

  /** Objects among the keys are numbered, so that they are cells too. */
  private final Map<Object, Integer> numbers = new HashMap<>();

  private final List<Object> objects = new ArrayList<>();

  /** A group's number plus one, or 0. */
  private int[] slots = new int[256];

  private long[] groupKeys;
  private Tally[][] tallies = new Tally[64][];
  private int size;
  private final int[] groupOf = new int[Page.CELLS];

  Grouper(List<Expr> keys, List<Measure> measures, QueryBudget budget) {
    this.keys = keys;
    this.measures = measures;
    this.budget = budget;
    budget.charge(BYTES_PER_VECTOR * (keys.size() + measures.size()));
    this.groupKeys = new long[tallies.length * keys.size()];
    this.keyVectors =
        keys.stream()
            .map(
                key ->
                    Cells.isObject(key.type()) ? new Computed(key, this::numberOf) : Vector.of(key))
            .toArray(Vector[]::new);
    this.argVectors =
        measures.stream()
            .map(
                measure ->
                    needsObjects(measure)
                        ? new Computed(measure.arg(), value -> value == null ? Cells.NULL : 1)
                        : Vector.of(measure.arg()))
            .toArray(Vector[]::new);
  }

  @Override
  public void accept(Batch batch) {
    long[][] cells = new long[keyVectors.length][];
    Arrays.setAll(cells, key -> keyVectors[key].cells(batch));
    for (int i = 0; i < (cells.length == 0 ? 1 : batch.size); i++) {
      groupOf[i] = find(cells, i);
    }
    for (int measure = 0; measure < measures.size(); measure++) {
      if (needsObjects(measures.get(measure))
          && measures.get(measure).kind() != Measure.Kind.COUNT) {
        addObjects(measure, batch);
      } else {
        addCells(measure, argVectors[measure].cells(batch), batch.size);
      }
    }
  }

  void addTo(Totals totals) {
    for (int group = 0; group < size; group++) {
      budget.tick();
      @Nullable Object[] key = new Object[keys.size()];
      for (int i = 0; i < key.length; i++) {
        long cell = groupKeys[group * key.length + i];
        Type type = keys.get(i).type();
        key[i] =
            cell != Cells.NULL && Cells.isObject(type)
                ? objects.get((int) cell)
                : Cells.toValue(type, cell);
      }
      Tally[] own = tallies[group];
      if (totals.groups.putIfAbsent(new Tuple(key), own) != null) {
        totals.add(new Tuple(key), i -> own[i], 1);
      }
    }
  }

  private static boolean needsObjects(Measure measure) {
    return measure.kind() == Measure.Kind.DISTINCT || Cells.isObject(measure.arg().type());
  }

  private void addCells(int index, long[] cells, int count) {
    Measure measure = measures.get(index);
    boolean summed =
        measure.canBeSubtracted()
            && (measure.kind() == Measure.Kind.COUNT || !measure.arg().type().equals(Type.DOUBLE));
    for (int i = 0; i < count; i++) {
      if (cells[i] != Cells.NULL) {
        Tally tally = tallies[groupOf[i]][index];
        if (summed) {
          tally.addToSum(cells[i]);
        } else {
          tally.add(measure, cells[i]);
        }
      }
    }
  }

  private void addObjects(int index, Batch batch) {
    long bytes = 0;
    for (int i = 0; i < batch.size; i++) {
      Object value = ((Computed) argVectors[index]).value(batch, i);
      if (value != null && tallies[groupOf[i]][index].addObject(measures.get(index), value)) {
        bytes += 32 + Values.bytesOf(new Object[] {value});
      }
    }
    budget.charge(bytes);
  }

  private int find(long[][] cells, int index) {
    long hash = 0;
    for (long[] key : cells) {
      hash = mix(hash, key[index]);
    }
    int slot = home(hash);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int group = slots[slot] - 1;
      int same = 0;
      while (same < cells.length && groupKeys[group * cells.length + same] == cells[same][index]) {
        same++;
      }
      if (same == cells.length) {
        return group;
      }
    }
    budget.charge(Totals.bytesPerGroup(keys.size(), measures.size()));
    for (int key = 0; key < cells.length; key++) {
      groupKeys[size * cells.length + key] = cells[key][index];
    }
    tallies[size] = Totals.newTallies(measures);
    slots[slot] = ++size;
    if (size == tallies.length) {
      grow();
    }
    return size - 1;
  }

  private void grow() {
    tallies = Arrays.copyOf(tallies, size * 2);
    groupKeys = Arrays.copyOf(groupKeys, Math.multiplyExact(size * 2, keys.size()));
    slots = new int[size * 8];
    for (int group = 0; group < size; group++) {
      long hash = 0;
      for (int key = 0; key < keys.size(); key++) {
        hash = mix(hash, groupKeys[group * keys.size() + key]);
      }
      int slot = home(hash);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = group + 1;
    }
  }

  private static long mix(long hash, long cell) {
    return (Long.rotateLeft(hash, 29) ^ cell ^ cell >>> 32) * 0x9e3779b97f4a7c15L;
  }

  private int home(long hash) {
    return (int) (hash >>> Long.numberOfLeadingZeros(slots.length - 1));
  }

  private long numberOf(@Nullable Object value) {
    if (value == null) {
      return Cells.NULL;
    }
    return numbers.computeIfAbsent(
        Values.normal(value),
        normal -> {
          budget.charge(Values.bytesOf(new Object[] {normal}));
          objects.add(normal);
          return objects.size() - 1;
        });
  }
}
