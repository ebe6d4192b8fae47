package io.qcc.sim.history;

import io.qcc.sim.workload.Accesses;

/**
 * What one committed transaction did, as seen from outside. A range appears as each of its rows.
 *
 * @param accesses for each row: its number and its mode, as {@link #access} packs them
 * @param seen for each row: the value that the transaction read there, or that its accumulation
 *     replaced
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and millions of values must stay small
record Trace(
    String client, int number, long startNanos, long endNanos, int[] accesses, int[] seen) {
  // The modes are bits, so that a read and an accumulation of one row add up to a write.
  static final int READ = 1;
  static final int ACCUMULATE = 2;
  static final int WRITE = READ | ACCUMULATE;

  private static final int MODE_BITS = 2;

  static Trace of(String client, int number, long startNanos, long endNanos, Accesses done) {
    int[] accesses = new int[done.size()];
    int[] seen = new int[done.size()];
    for (int i = 0; i < done.size(); i++) {
      accesses[i] = access(done.row(i), done.isWrite(i) ? WRITE : READ);
      seen[i] = Math.toIntExact(done.seen(i));
    }
    return new Trace(client, number, startNanos, endNanos, accesses, seen);
  }

  /** Packs a row, which must be below 2<sup>30</sup>, with its mode. */
  static int access(int row, int mode) {
    return row << MODE_BITS | mode;
  }

  int size() {
    return accesses.length;
  }

  int row(int index) {
    return accesses[index] >>> MODE_BITS;
  }

  /** Whether the transaction depends on the value, as a reader and a writer do. */
  boolean observes(int index) {
    return (accesses[index] & READ) != 0;
  }

  /** Whether the transaction added one to the value, as an accumulator and a writer do. */
  boolean changes(int index) {
    return (accesses[index] & ACCUMULATE) != 0;
  }

  /** Names the row and the value seen in one number, which is one more for the next value. */
  long version(int index) {
    return ((long) row(index) << Integer.SIZE) + seen[index];
  }

  String describe(int index) {
    return "value " + seen[index] + " of row " + row(index);
  }

  @Override
  public String toString() {
    return client + " #" + number;
  }
}
