package io.qcc.bench.peer;

import io.qcc.sim.workload.Accesses;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;

/** Validation in the manner of Silo: read, compute, lock the writes in order, check, or retry. */
public final class Optimistic extends PlainCounters {
  private static final int SPINS = 256;

  /** For each row: twice its version, plus one while it is locked. */
  private final AtomicLongArray words;

  private final LongAdder aborts;

  public Optimistic(int rowCount, LongAdder aborts) {
    super(rowCount);
    this.words = new AtomicLongArray(rowCount);
    this.aborts = aborts;
  }

  @Override
  public Consumer<Accesses> newCommitter() {
    long[] noted = new long[1024];
    int[] order = new int[1024];
    return accesses -> {
      for (int nth = 0; nth < accesses.writeCount(); nth++) {
        order[nth] = accesses.row(accesses.written(nth));
      }
      Arrays.sort(order, 0, accesses.writeCount());
      while (!attempt(accesses, noted, order)) {
        aborts.increment();
      }
    };
  }

  private boolean attempt(Accesses accesses, long[] noted, int[] order) {
    for (int i = 0; i < accesses.size(); i++) {
      noted[i] = unlockedWord(accesses.row(i));
    }
    accesses.computeFrom(counters);
    VarHandle.acquireFence();
    for (int nth = 0; nth < accesses.writeCount(); nth++) {
      lock(order[nth]);
    }
    boolean valid = true;
    for (int i = 0; valid && i < accesses.size(); i++) {
      valid = words.get(accesses.row(i)) == noted[i] + (accesses.isWrite(i) ? 1 : 0);
    }
    if (valid) {
      accesses.writeBackTo(counters);
    }
    for (int nth = 0; nth < accesses.writeCount(); nth++) {
      words.setRelease(order[nth], words.getPlain(order[nth]) + (valid ? 1 : -1));
    }
    return valid;
  }

  private void lock(int row) {
    long word;
    do {
      word = unlockedWord(row);
    } while (!words.compareAndSet(row, word, word + 1));
  }

  @SuppressWarnings("ThreadPriorityCheck") // the lock's holder may need our processor
  private long unlockedWord(int row) {
    for (int spins = 0; ; spins++) {
      long word = words.get(row);
      if ((word & 1) == 0) {
        return word;
      } else if (spins < SPINS) {
        Thread.onSpinWait();
      } else {
        Thread.yield();
      }
    }
  }
}
