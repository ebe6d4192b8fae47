package io.qcc.sim.replay;

import io.qcc.api.Keys;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/** The consecutive transactions of a trace that are held in memory at one time. */
public final class TraceBatch {
  private static final int MAX_TRANSACTIONS = 1 << 17;
  private static final int MAX_ACCESSES = 1 << 21;

  /** Holds each access as twice the key's number, plus 1 if it is a write. */
  private final IntArrayList accesses = new IntArrayList();

  /** Holds, for each transaction, the index in {@link #accesses} just past its last access. */
  private final IntArrayList ends = new IntArrayList();

  private final LongArrayList lines = new LongArrayList();
  private int keyLimit;

  /** Adds a transaction. Its keys must be dense numbers from 0, since they index an array. */
  public void add(Keys keys, long line) {
    for (int i = 0; i < keys.size(); i++) {
      accesses.addInt((int) keys.idAt(i) << 1 | (keys.isWriteAt(i) ? 1 : 0));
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
      target.add(key(access), isWrite(access));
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
    return accesses.getInt(access) >>> 1;
  }

  boolean isWrite(int access) {
    return (accesses.getInt(access) & 1) != 0;
  }
}
