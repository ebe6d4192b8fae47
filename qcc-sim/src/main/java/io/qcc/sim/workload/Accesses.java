package io.qcc.sim.workload;

import io.qcc.api.Keys;

/** One transaction on counters: the distinct rows that it reads or increments, and what it saw. */
public final class Accesses {
  private final int[] rows;
  private final boolean[] writes;
  private final long[] seen;
  private final Work work;
  private int size;

  /** The indexes of the writes, which spare each loop over them a random branch for every row. */
  private final int[] written;

  private int writeCount;

  /** Keeps the work from being optimized away. */
  private long digest;

  public Accesses(int capacity, Work work) {
    this.rows = new int[capacity];
    this.writes = new boolean[capacity];
    this.seen = new long[capacity];
    this.written = new int[capacity];
    this.work = work;
  }

  public void clear() {
    size = 0;
    writeCount = 0;
  }

  public void add(int row, boolean write) {
    rows[size] = row;
    writes[size] = write;
    written[writeCount] = size++;
    writeCount += write ? 1 : 0;
  }

  public int size() {
    return size;
  }

  public int row(int index) {
    return rows[index];
  }

  public boolean isWrite(int index) {
    return writes[index];
  }

  public int writeCount() {
    return writeCount;
  }

  /** Returns the index of the nth write. */
  public int written(int nth) {
    return written[nth];
  }

  public long seen(int index) {
    return seen[index];
  }

  public void see(int index, long value) {
    seen[index] = value;
  }

  /** Replaces the content of {@code keys} with these rows. */
  public Keys declareIn(Keys keys) {
    keys.clear();
    for (int i = 0; i < size; i++) {
      keys.add(rows[i], writes[i]);
    }
    return keys;
  }

  /** The whole body, on an array. */
  public void applyTo(long[] counters) {
    computeFrom(counters);
    writeBackTo(counters);
  }

  public void computeFrom(long[] counters) {
    for (int i = 0; i < size; i++) {
      seen[i] = counters[rows[i]];
    }
    compute();
  }

  public void compute() {
    digest = work.perform(digest + seen[0]);
  }

  public void writeBackTo(long[] counters) {
    for (int i = 0; i < writeCount; i++) {
      counters[rows[written[i]]] = seen[written[i]] + 1;
    }
  }
}
