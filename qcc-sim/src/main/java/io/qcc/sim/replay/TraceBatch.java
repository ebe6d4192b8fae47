package io.qcc.sim.replay;

import io.qcc.api.Keys;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** The consecutive transactions of a trace that are held in memory at one time. */
public final class TraceBatch {
  private static final int MAX_TRANSACTIONS = 1 << 17;
  private static final int MAX_ACCESSES = 1 << 21;
  private static final int MODE_BITS = 2;
  private static final Mode[] MODES = Mode.values();

  /** Holds each access as the key's number, shifted left over the ordinal of its mode. */
  private final IntArrayList accesses = new IntArrayList();

  /** Holds, for each transaction, the index in {@link #accesses} just past its last access. */
  private final IntArrayList ends = new IntArrayList();

  private final LongArrayList lines = new LongArrayList();
  private int keyLimit;

  /** Adds a transaction. Its keys must be dense numbers from 0, since they index an array. */
  @SuppressWarnings("EnumOrdinal") // The ordinals never leave this class.
  public void add(Keys keys, long line) {
    for (int i = 0; i < keys.size(); i++) {
      accesses.addInt((int) keys.idAt(i) << MODE_BITS | Mode.at(keys, i).ordinal());
      keyLimit = Math.max(keyLimit, (int) keys.idAt(i) + 1);
    }
    ends.addInt(accesses.size());
    lines.addLong(line);
  }

  public int size() {
    return ends.size();
  }

  public Keys keysOf(int txn, Keys target) {
    target.clear();
    for (int access = start(txn); access < end(txn); access++) {
      mode(access).declare(key(access), target);
    }
    return target;
  }

  boolean isFull() {
    return size() == MAX_TRANSACTIONS || accesses.size() >= MAX_ACCESSES;
  }

  int keyLimit() {
    return keyLimit;
  }

  long line(int txn) {
    return lines.getLong(txn);
  }

  int start(int txn) {
    return txn == 0 ? 0 : ends.getInt(txn - 1);
  }

  int end(int txn) {
    return ends.getInt(txn);
  }

  int key(int access) {
    return accesses.getInt(access) >>> MODE_BITS;
  }

  Mode mode(int access) {
    return MODES[accesses.getInt(access) & ((1 << MODE_BITS) - 1)];
  }
}
