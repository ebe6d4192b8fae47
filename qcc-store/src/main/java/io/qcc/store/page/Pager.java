package io.qcc.store.page;

import io.qcc.engine.jvm.Headroom;
import io.qcc.epoch.EpochDomain;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The life of a store's pages.
 *
 * <p>Each cut ends a <i>generation</i>, and so freezes every page at no cost for each. A page that
 * is replaced is seen by the open cuts from its birth on. It waits with the newest of those, and
 * moves to the next older when that closes. So a cut keeps at most one version of each page,
 * however long it is open. A page that no cut sees is released after a grace period.
 */
public final class Pager {
  public static final int[] ALL_OFFSETS = IntStream.range(0, Page.CELLS).toArray();
  public static final int PLAIN_BYTES = Page.CELLS * Long.BYTES;

  final ArrayPool pool = new ArrayPool();
  final BufferPool cache;
  private final EpochDomain domain;
  private final CommitBarrier barrier;
  private final @Nullable PageFile file;
  final Health health;
  private final ReentrantLock evicting = new ReentrantLock();

  /** For each open cut's generation, the replaced pages that wait with it. Guarded by itself. */
  private final NavigableMap<Long, List<Page>> cuts = new TreeMap<>();

  /** Written between commits. */
  private volatile long generation = 1;

  public Pager(@Nullable PageFile file, long budgetBytes, Health health) {
    this.file = file;
    this.cache = new BufferPool(file == null ? Long.MAX_VALUE : budgetBytes);
    this.health = health;
    this.domain = EpochDomain.builder().onFailure(this::onFailedRelease).build();
    this.barrier = new CommitBarrier(domain);
  }

  /** Runs work inside a guard, under which pages may be read. */
  public <T extends @Nullable Object> T reading(Supplier<T> work) {
    return domain.withGuard(guard -> work.get());
  }

  /** Does as {@link #reading}, for work with no result. */
  public void read(Runnable work) {
    domain.withGuard(
        guard -> {
          work.run();
          return true;
        });
  }

  /** Runs work inside a guard under which pages may be written, since no cut can freeze them. */
  public void write(Runnable work) {
    barrier.pass(work);
  }

  /** Waits for the commits that are being applied now, and stops none. */
  public void awaitWriters() {
    domain.synchronize();
  }

  /** Freezes all pages, and keeps them until {@link #closeCut} is given the same generation. */
  public <T> T cut(LongFunction<T> capture) {
    return barrier.between(
        () -> {
          long ended = endGeneration();
          T captured = capture.apply(ended);
          synchronized (cuts) {
            cuts.put(ended, new ArrayList<>());
          }
          return captured;
        });
  }

  public void closeCut(long ended) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    List<Page> unseen = new ArrayList<>();
    synchronized (cuts) {
      List<Page> waiting = Objects.requireNonNull(cuts.remove(ended));
      Map.Entry<Long, List<Page>> older = cuts.lowerEntry(ended);
      for (Page page : waiting) {
        (older != null && older.getKey() >= page.born ? older.getValue() : unseen).add(page);
      }
    }
    if (!unseen.isEmpty()) {
      afterGracePeriod(() -> unseen.forEach(Page::release));
    }
  }

  /** Takes a page that no table holds any more. */
  public void retire(Page page) {
    synchronized (cuts) {
      Map.Entry<Long, List<Page>> newest = cuts.lastEntry();
      if (newest != null && newest.getKey() >= page.born) {
        newest.getValue().add(page);
        return;
      }
    }
    cache.remove(page); // or it might yet be written out
    afterGracePeriod(page::release);
  }

  /** Evicts pages if they are over the budget. Call it often, and outside any guard. */
  public void evictIfOverBudget() {
    if (!cache.isOverBudget()) {
      return;
    }
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    evicting.lock();
    try {
      for (Page page = cache.victim(); page != null; page = cache.victim()) {
        if (page.born == generation) {
          barrier.between(this::endGeneration);
        }
        health.check();
        page.evict();
      }
    } catch (IOException e) {
      throw health.fail(e);
    } finally {
      evicting.unlock();
    }
  }

  /**
   * Evicts one page if they are over the budget, unless it may be written. For use inside a guard.
   */
  void evictEarly(Page page) {
    try {
      if (cache.isOverBudget() && (page.born < generation || !page.isPlain())) {
        page.evict();
      }
    } catch (IOException e) {
      throw health.fail(e);
    }
  }

  /** Waits until the pages that nobody can reach have given their space back. */
  public void awaitReleases() {
    domain.barrier();
  }

  public boolean evicts() {
    return file != null;
  }

  public int pooledPages() {
    return pool.size();
  }

  public void close() {
    domain.close();
    pool.clear();
  }

  long generation() {
    return generation;
  }

  PageFile file() {
    return Objects.requireNonNull(file);
  }

  /** Returns a page of this generation, with the content of {@code old} or all NULL. */
  Page newPage(@Nullable Page old, boolean ofObjects) {
    Page page = new Page(this, generation);
    long bytes = PLAIN_BYTES;
    if (ofObjects) {
      page.objects = new Object[Page.CELLS];
      bytes += old == null ? 0 : old.packed().bytes();
    } else {
      long[] cells = pool.take();
      if (old == null) {
        Arrays.fill(cells, Cells.NULL);
      }
      page.cells = cells;
    }
    if (old != null) {
      old.copyTo(page);
      page.used = old.used;
    }
    cache.put(page, bytes);
    return page;
  }

  Page newPage(PackedPage content) {
    Page page = new Page(this, generation, content);
    cache.put(page, content.bytes());
    return page;
  }

  /**
   * It may be called in the middle of a commit, so with no room to defer a release, it skips that.
   */
  void afterGracePeriod(Runnable reclaim) {
    try {
      Headroom.require(Headroom.STEP_KILOBYTES);
      domain.defer(reclaim);
    } catch (StackOverflowError | OutOfMemoryError noRoom) {
      return; // such a page is evicted in time, and its space is free after reopening
    } catch (IllegalStateException closed) {
      return; // nothing is reused any more
    }
  }

  /** A release that finds the heap full only leaves some of the file unused, until reopening. */
  private void onFailedRelease(Throwable failure) {
    if (!(failure instanceof OutOfMemoryError)) {
      health.note(failure);
    }
  }

  private long endGeneration() {
    long ended = generation;
    generation = ended + 1;
    return ended;
  }
}
