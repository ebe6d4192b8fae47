package io.qcc.store.exec;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.KeyTable;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.stream.Stream;

/** Keys of any types, in a {@link KeyTable}. */
final class HashedKeys implements JoinKeys {
  private final KeyHash hash = new KeyHash(-1);
  private final KeyTable table;

  HashedKeys(Vector[] keys, int[] numbers, Reservation memory) {
    QueryBudget budget = memory.budget;
    int capacity = Math.min(numbers.length, Batch.CAPACITY);
    table = new KeyTable(Stream.of(keys).map(key -> key.type).toList(), capacity, memory);
    // Hashing strings is most of the work, and the threads can share it.
    MorselScheduler.share(
        budget,
        (numbers.length + Batch.CAPACITY - 1) / Batch.CAPACITY,
        () -> new int[capacity],
        (hashes, morsel) -> {
          int from = morsel * Batch.CAPACITY;
          int count = Math.min(capacity, numbers.length - from);
          hash.ofAll(keys, from, count, hashes);
          System.arraycopy(hashes, 0, numbers, from, count);
        });
    int[] hashes = new int[capacity];
    int[] rows = new int[capacity];
    int[] added = new int[capacity];
    for (int from = 0; from < numbers.length; from += capacity) {
      budget.check();
      int count = 0;
      for (int row = from; row < Math.min(numbers.length, from + capacity); row++) {
        hashes[count] = numbers[row];
        rows[count] = row;
        count += JoinHashTable.hasNull(keys, row) ? 0 : 1;
        numbers[row] = NONE;
      }
      table.addAll(hashes, keys, rows, count, added);
      for (int i = 0; i < count; i++) {
        numbers[rows[i]] = added[i];
      }
    }
  }

  @Override
  public int size() {
    return table.size();
  }

  @Override
  public Finder newFinder() {
    int[] hashes = new int[Batch.CAPACITY];
    return (keys, count, out) -> {
      hash.ofAll(keys, 0, count, hashes);
      table.findAll(hashes, keys, count, out);
    };
  }
}
