package io.qcc.sim.workload;

import io.qcc.api.Keys;
import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;

/** One transaction on counters: the distinct rows that it reads or increments, and what it saw. */
public final class Accesses {
  private final long[] rows;
  private final boolean[] writes;
  private final long[] seen;
  private final Work work;
  private int size;

  /**
   * The indexes of the writes. A loop over these needs no unpredictable branch on whether each row
   * is written.
   */
  private final int[] written;

  private int writeCount;
  private final long[] writtenRows;
  private final long[] writtenValues;

  /** Keeps the work from being optimized away. */
  private long digest;

  public Accesses(int capacity, Work work) {
    this.rows = new long[capacity];
    this.writes = new boolean[capacity];
    this.seen = new long[capacity];
    this.written = new int[capacity];
    this.writtenRows = new long[capacity];
    this.writtenValues = new long[capacity];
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

  /** Adds up to 64 adjacent rows, with a bit for each that is written. */
  void addRun(long firstRow, int length, long writeBits) {
    int at = size;
    for (int i = 0; i < length; i++) {
      rows[at + i] = firstRow + i;
      writes[at + i] = (writeBits >>> i & 1) != 0;
    }
    int count = writeCount;
    for (long left = writeBits & -1L >>> -length; left != 0; left &= left - 1) {
      written[count++] = at + Long.numberOfTrailingZeros(left);
    }
    size = at + length;
    writeCount = count;
  }

  public int size() {
    return size;
  }

  public int row(int index) {
    return (int) rows[index];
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
    return keys.clear().addAll(rows, writes, size);
  }

  /** Replaces the content of {@code declared} with these rows of a table. */
  Rows declareIn(Rows declared, Table table) {
    return declared.clear().addAll(table, rows, writes, size);
  }

  /**
   * Runs the transaction's body on a column of the store. The values seen are recorded relative to
   * {@code opening}, which holds the counters as they were before the run.
   */
  void applyTo(Workspace txn, Column counters, long[] opening) {
    txn.getLongs(counters, rows, seen, size);
    for (int i = 0; i < writeCount; i++) {
      writtenRows[i] = rows[written[i]];
      writtenValues[i] = seen[written[i]] + 1;
    }
    for (int i = 0; i < size; i++) {
      seen[i] -= opening[(int) rows[i]];
    }
    compute();
    txn.setLongs(counters, writtenRows, writtenValues, writeCount);
  }

  /**
   * Runs the transaction's body on an array: reads the counters, does the work, and writes the
   * increments.
   */
  public void applyTo(long[] counters) {
    computeFrom(counters);
    writeBackTo(counters);
  }

  public void computeFrom(long[] counters) {
    for (int i = 0; i < size; i++) {
      seen[i] = counters[(int) rows[i]];
    }
    compute();
  }

  public void compute() {
    digest = work.perform(digest + seen[0]);
  }

  public void writeBackTo(long[] counters) {
    for (int i = 0; i < writeCount; i++) {
      counters[(int) rows[written[i]]] = seen[written[i]] + 1;
    }
  }
}
