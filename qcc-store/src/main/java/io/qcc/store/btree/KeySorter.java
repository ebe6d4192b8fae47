package io.qcc.store.btree;

import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * An external merge sort of keys. It takes a few megabytes of its own, however many keys there are,
 * and keeps the rest in pages that the buffer pool may evict. Use it outside any guard, from one
 * thread, and close it to give those pages back.
 */
public final class KeySorter implements AutoCloseable {
  /** The words that are sorted in memory at once, and that the runs of one merge may take. */
  private static final int MEMORY_WORDS = 1 << 17;

  /** The words that are handed on in one guard, between two chances to evict. */
  private static final int BATCH_WORDS = 1 << 7;

  private final Pager pager;
  private final Runnable checkLimits;
  private final int memoryWords;
  private final SortBuffer buffer = new SortBuffer();
  private final SortKey key = new SortKey();

  /** The runs that have not been merged into another yet, from the oldest on. */
  private final List<SortedRun> runs = new ArrayList<>();

  private int longestKey;

  /** {@code checkLimits} is called often, and may throw to end the work. */
  public KeySorter(Pager pager, Runnable checkLimits) {
    this(pager, checkLimits, MEMORY_WORDS);
  }

  KeySorter(Pager pager, Runnable checkLimits, int memoryWords) {
    this.pager = pager;
    this.checkLimits = checkLimits;
    this.memoryWords = memoryWords;
  }

  /** Adds a copy of a key. This alone may be called inside a guard. */
  public void add(SortKey added) {
    buffer.add(added);
    longestKey = Math.max(longestKey, added.length);
  }

  /** Returns whether {@link #spill} is due before more keys are added. */
  public boolean isFull() {
    return buffer.wordCount() >= memoryWords;
  }

  /** Moves the keys that are in memory to a run. */
  public void spill() {
    buffer.sort();
    SortedRun run = newRun();
    for (int i = 0; i < buffer.count(); i++) {
      run.add(buffer.read(i, key));
    }
    run.finish();
    buffer.clear();
  }

  /** Shows all keys to a visitor, in order and inside guards for writing. Call it once. */
  public void drainTo(Consumer<SortKey> visitor) {
    spill();
    int fanIn = Math.max(2, memoryWords / (Page.CELLS + longestKey));
    while (runs.size() > fanIn) {
      List<SortedRun> oldest =
          List.copyOf(runs.subList(0, Math.min(fanIn, runs.size() - fanIn + 1)));
      SortedRun merged = newRun();
      merge(oldest, merged::add);
      merged.finish();
      runs.subList(0, oldest.size()).clear();
    }
    merge(
        runs,
        next -> {
          buffer.add(next);
          if (buffer.wordCount() >= BATCH_WORDS) {
            handOn(visitor);
          }
        });
    handOn(visitor);
  }

  @Override
  public void close() {
    runs.forEach(SortedRun::discard);
  }

  private SortedRun newRun() {
    SortedRun run = new SortedRun(pager);
    runs.add(run);
    return run;
  }

  private void merge(List<SortedRun> sources, Consumer<SortKey> sink) {
    PriorityQueue<SortedRun> waiting =
        new PriorityQueue<>((one, other) -> one.head.compareTo(other.head));
    for (SortedRun run : sources) {
      if (run.advance()) {
        waiting.add(run);
      }
    }
    for (int merged = 0; !waiting.isEmpty(); merged++) {
      if (Page.offsetOf(merged) == 0) {
        checkLimits.run();
      }
      SortedRun least = waiting.remove();
      sink.accept(least.head);
      if (least.advance()) {
        waiting.add(least);
      }
    }
  }

  private void handOn(Consumer<SortKey> visitor) {
    pager.evictIfOverBudget();
    pager.write(
        () -> {
          for (int i = 0; i < buffer.count(); i++) {
            visitor.accept(buffer.read(i, key));
          }
        });
    buffer.clear();
  }
}
