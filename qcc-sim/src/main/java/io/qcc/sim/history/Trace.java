package io.qcc.sim.history;

import io.qcc.sim.workload.Accesses;

/**
 * What one committed transaction did, as seen from outside.
 *
 * @param accesses for each row: its number, shifted left over a bit that is set for a write
 * @param seen for each row: the value that the transaction read there
 */
@SuppressWarnings("ArrayRecordComponent") // never compared, and millions of values must stay small
record Trace(
    String client, int number, long startNanos, long endNanos, int[] accesses, int[] seen) {
  static Trace of(String client, int number, long startNanos, long endNanos, Accesses done) {
    int[] accesses = new int[done.size()];
    int[] seen = new int[done.size()];
    for (int i = 0; i < done.size(); i++) {
      accesses[i] = done.row(i) << 1 | (done.isWrite(i) ? 1 : 0);
      seen[i] = Math.toIntExact(done.seen(i));
    }
    return new Trace(client, number, startNanos, endNanos, accesses, seen);
  }

  int row(int index) {
    return accesses[index] >>> 1;
  }

  boolean isWrite(int index) {
    return (accesses[index] & 1) != 0;
  }

  @Override
  public String toString() {
    return client + " #" + number;
  }
}
