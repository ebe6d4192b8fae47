package io.qcc.store.exec;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Tells whether IN is NULL for some keys that equal no row. It is if some row agrees with them in
 * all the columns where neither is NULL. Confined to one thread.
 *
 * <p>The rows are sorted into kinds by where they have NULLs. For each kind, and each set of
 * columns that is left to compare, a hash table is made when it is first needed. So no row is
 * searched for.
 */
final class UnknownMatches {
  private final Vector[] keys;
  private final Reservation memory;
  private final KeyHash hash = new KeyHash(-1);

  /** By the columns that are not NULL in them, the rows. */
  private final Map<BitSet, Kind> kinds = new HashMap<>();

  private final boolean hasNulls;

  /** Rows of many values can be of thousands of kinds, so even one batch may take long. */
  private int kindsTried;

  private record Kind(BitSet rows, Map<BitSet, KeyTable> byColumns) {
    Kind() {
      this(new BitSet(), new HashMap<>());
    }
  }

  UnknownMatches(Vector[] keys, int size, QueryBudget budget) {
    this.keys = keys;
    this.memory = new Reservation(budget);
    Kind whole = new Kind();
    for (int row = 0; row < size; row++) {
      if (row % Batch.CAPACITY == 0) {
        budget.check();
      }
      Kind kind =
          JoinHashTable.hasNull(keys, row)
              ? kinds.computeIfAbsent(knownIn(keys, row), known -> newKind(size))
              : whole;
      kind.rows.set(row);
    }
    hasNulls = !kinds.isEmpty();
    if (!whole.rows.isEmpty()) {
      kinds.put(knownIn(keys, whole.rows.nextSetBit(0)), whole);
    }
  }

  boolean existFor(Vector[] probes, int row) {
    if (!hasNulls && !JoinHashTable.hasNull(probes, row)) {
      return false;
    }
    BitSet known = knownIn(probes, row);
    for (Map.Entry<BitSet, Kind> kind : kinds.entrySet()) {
      if (++kindsTried % Batch.CAPACITY == 0) {
        memory.budget.check();
      }
      BitSet compared = (BitSet) kind.getKey().clone();
      compared.and(known);
      if (compared.isEmpty()
          || (compared.cardinality() < keys.length
              && agrees(kind.getValue(), compared, probes, row))) {
        return true;
      }
    }
    return false;
  }

  private boolean agrees(Kind kind, BitSet compared, Vector[] probes, int row) {
    KeyTable table =
        kind.byColumns.computeIfAbsent(compared, columns -> tableOf(kind.rows, columns));
    Vector[] values = only(compared, probes);
    return table.find(hash.of(values, row), values, row) != KeyTable.ABSENT;
  }

  private KeyTable tableOf(BitSet rows, BitSet columns) {
    Vector[] values = only(columns, keys);
    KeyTable table = new KeyTable(Stream.of(values).map(value -> value.type).toList(), 0, memory);
    for (int row = rows.nextSetBit(0), seen = 0; row >= 0; row = rows.nextSetBit(row + 1)) {
      if (seen++ % Batch.CAPACITY == 0) {
        memory.budget.check();
      }
      table.reserve(1);
      table.add(hash.of(values, row), values, row);
    }
    return table;
  }

  private Kind newKind(int size) {
    memory.add(size / Byte.SIZE);
    return new Kind();
  }

  private static BitSet knownIn(Vector[] values, int row) {
    BitSet known = new BitSet();
    for (int i = 0; i < values.length; i++) {
      known.set(i, values[i].cells[row] != Cells.NULL);
    }
    return known;
  }

  private static Vector[] only(BitSet columns, Vector[] all) {
    return columns.stream().mapToObj(column -> all[column]).toArray(Vector[]::new);
  }
}
