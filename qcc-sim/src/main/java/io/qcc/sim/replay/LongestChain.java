package io.qcc.sim.replay;

import io.qcc.api.Keys;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Finds the longest chain of transactions in which each must wait for the one before. */
final class LongestChain {
  private final UnaryOperator<Mode> countedAs;

  /** For each key, the longest chain that ends in a reader or a writer of it. */
  private long[] toObserver = {};

  /** For each key, the longest chain that ends in an accumulator or a writer of it. */
  private long[] toChanger = {};

  private long length;

  private LongestChain(UnaryOperator<Mode> countedAs) {
    this.countedAs = countedAs;
  }

  static LongestChain asDeclared() {
    return new LongestChain(mode -> mode);
  }

  /** Counts each accumulated key as written, which shows what accumulating gains. */
  static LongestChain ifWritten() {
    return new LongestChain(mode -> mode.changes() ? Mode.WRITE : mode);
  }

  /** Adds the next transaction. Its keys must be dense numbers from 0, since they index arrays. */
  void add(Keys keys) {
    long ahead = 0;
    for (int i = 0; i < keys.size(); i++) {
      int key = (int) keys.idAt(i);
      makeRoomFor(key);
      Mode mode = countedAs.apply(Mode.at(keys, i));
      ahead = Math.max(ahead, mode.observes() ? toChanger[key] : 0);
      ahead = Math.max(ahead, mode.changes() ? toObserver[key] : 0);
    }
    long chain = ahead + 1;
    for (int i = 0; i < keys.size(); i++) {
      int key = (int) keys.idAt(i);
      Mode mode = countedAs.apply(Mode.at(keys, i));
      toObserver[key] = Math.max(toObserver[key], mode.observes() ? chain : 0);
      toChanger[key] = Math.max(toChanger[key], mode.changes() ? chain : 0);
    }
    length = Math.max(length, chain);
  }

  long length() {
    return length;
  }

  private void makeRoomFor(int key) {
    if (key >= toObserver.length) {
      int capacity = key + 1 + key / 2;
      toObserver = Arrays.copyOf(toObserver, capacity);
      toChanger = Arrays.copyOf(toChanger, capacity);
    }
  }
}
