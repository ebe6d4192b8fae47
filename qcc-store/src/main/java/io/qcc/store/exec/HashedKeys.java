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
  /** At half load, chance alone makes no run of slots so long. */
  private static final int MAX_PROBE = 256;

  private final KeyHash hash;
  private final KeyTable table;

  private HashedKeys(KeyHash hash, KeyTable table) {
    this.hash = hash;
    this.table = table;
  }

  /**
   * A string's cached hash saves reading its characters, but whole families of strings share one.
   * If the keys are such a family, it starts again with a hash of the characters.
   */
  static HashedKeys of(Vector[] keys, int[] numbers, Reservation memory) {
    long before = memory.bytes();
    KeyHash hash = KeyHash.trustingStrings(-1);
    KeyTable table = fill(hash, MAX_PROBE, keys, numbers, memory);
    if (table.longestProbe() > MAX_PROBE) {
      memory.add(before - memory.bytes());
      hash = new KeyHash(-1);
      table = fill(hash, Integer.MAX_VALUE, keys, numbers, memory);
    }
    return new HashedKeys(hash, table);
  }

  /** It stops early once a probe has been too long. */
  private static KeyTable fill(
      KeyHash hash, int maxProbe, Vector[] keys, int[] numbers, Reservation memory) {
    QueryBudget budget = memory.budget;
    int capacity = Math.min(numbers.length, Batch.CAPACITY);
    KeyTable table = new KeyTable(Stream.of(keys).map(key -> key.type).toList(), capacity, memory);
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
    for (int from = 0;
        from < numbers.length && table.longestProbe() <= maxProbe;
        from += capacity) {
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
    return table;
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
