package io.qcc.store.page;

import io.qcc.engine.jvm.Headroom;
import io.qcc.epoch.EpochDomain;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.metrics.StripedCounter;
import io.qcc.store.value.Cells;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The life of a store's pages: who may read and write them, and when they are evicted and released.
 * Thread-safe.
 *
 * <p>Time is divided into <i>generations</i>, and a page may be written only in the one in which it
 * was born. So ending a generation freezes every page at once, without visiting any. A writer of a
 * frozen page replaces it by a copy, and <i>retires</i> the old one. That is released once no
 * {@link Pin} sees it, and a grace period has passed for the readers inside guards.
 */
public final class Pager {
  public static final int[] ALL_OFFSETS = IntStream.range(0, Page.CELLS).toArray();
  public static final int PLAIN_BYTES = Page.CELLS * Long.BYTES;

  /** Whether each thread's guards are counted, which only assertions need. */
  static final boolean TRACKS_GUARDS = Pager.class.desiredAssertionStatus();

  public final StripedCounter pageReads = new StripedCounter();
  public final StripedCounter evictions = new StripedCounter();

  final ArrayPool arrayPool = new ArrayPool();
  final Overdraft overdraft = new Overdraft(this);
  final BufferPool bufferPool;
  private final EpochDomain domain;
  private final CommitBarrier barrier;
  private final @Nullable PageFile file;
  final Health health;
  private final ReentrantLock evictionLock = new ReentrantLock();

  private final PinList pins = new PinList();

  /** Each thread's open guards, or null unless {@link #TRACKS_GUARDS} is set. */
  private final @Nullable ThreadLocal<OpenGuards> openGuards =
      TRACKS_GUARDS ? ThreadLocal.withInitial(OpenGuards::new) : null;

  /** The current generation. It is written only between commits. */
  private volatile long generation = 1;

  /** The last generation whose pages were made by recovery, and not by a commit. */
  volatile long lastOfRecovery = Long.MAX_VALUE;

  public Pager(@Nullable PageFile file, long budgetBytes, Health health) {
    this.file = file;
    this.bufferPool = new BufferPool(file == null ? Long.MAX_VALUE : budgetBytes);
    this.health = health;
    this.domain = EpochDomain.builder().onFailure(this::onFailedRelease).build();
    this.barrier = new CommitBarrier(domain);
  }

  /** Runs work inside a guard, under which pages may be read. */
  public <T extends @Nullable Object> T reading(Supplier<T> work) {
    OpenGuards open = TRACKS_GUARDS ? openGuards() : null;
    if (open != null) {
      open.forReading++;
    }
    try {
      return domain.withGuard(guard -> work.get());
    } finally {
      if (open != null) {
        open.forReading--;
      }
    }
  }

  /** Does as {@link #reading}, for work with no result. */
  public void read(Reading work) {
    OpenGuards open = TRACKS_GUARDS ? openGuards() : null;
    if (open != null) {
      open.forReading++;
    }
    try {
      domain.withGuard(work);
    } finally {
      if (open != null) {
        open.forReading--;
      }
    }
  }

  /**
   * Runs work inside a guard under which pages may be written, since no generation can end until it
   * returns. Call it outside any guard.
   */
  public void write(Runnable work) {
    write(barrier.new Passage(work), false);
  }

  /** Does as {@link #write}, while no other commit is being applied. */
  public void writeAlone(Runnable work) {
    write(barrier.new Passage(work), true);
  }

  /** Returns what does as {@link #write} each time that it runs, and allocates nothing then. */
  public Runnable writerOf(Runnable work) {
    CommitBarrier.Passage passage = barrier.new Passage(work);
    return () -> write(passage, false);
  }

  private void write(CommitBarrier.Passage work, boolean alone) {
    assert isOutsideGuards() : "A guard for writing cannot start inside another guard";
    assert !isBetweenCommits() : "A commit cannot start while its own thread pauses the commits";
    OpenGuards open = TRACKS_GUARDS ? openGuards() : null;
    if (open != null) {
      open.forWriting++;
    }
    try {
      if (alone) {
        barrier.passAlone(work);
      } else {
        barrier.pass(work);
      }
    } finally {
      if (open != null) {
        open.forWriting--;
      }
    }
  }

  /** Waits for the commits that are being applied now, without pausing new ones. */
  public void awaitWriters() {
    assert isOutsideGuards() : "A thread cannot wait for guards inside one";
    domain.synchronize();
  }

  /** Runs work while no commit is being applied. Only such work may call {@link #pin}. */
  public <T> T betweenCommits(Supplier<T> work) {
    assert isOutsideGuards() : "The commits cannot be paused inside a guard";
    assert !isBetweenCommits() : "Pauses do not nest: the inner one would resume the commits";
    return barrier.between(work);
  }

  /**
   * Freezes all pages, and keeps those of some tables until {@link #unpin} is called.
   *
   * @param tableIds null for all tables
   * @param owner makes the object that will unpin. If it throws, nothing is pinned
   */
  public <T> T pin(@Nullable Set<Integer> tableIds, Function<Pin, T> owner) {
    Pin pin = new Pin(endGeneration(), tableIds);
    T made = owner.apply(pin);
    pins.addNewest(pin);
    return made;
  }

  /** Does as {@link #pin}, for some of the pages that an open pin keeps. It pauses no commit. */
  public <T> T pinWithin(Pin wider, Set<Integer> tableIds, Function<Pin, T> owner) {
    Pin pin = new Pin(wider.generation, tableIds);
    T made = owner.apply(pin);
    pins.addWithin(pin, wider);
    return made;
  }

  public void unpin(Pin pin) {
    Headroom.require(Headroom.STEP_KILOBYTES);
    pins.remove(pin, unseen -> afterGracePeriod(() -> unseen.forEach(Page::release)));
  }

  /** Takes a page that its table no longer holds, and releases it once nobody can see it. */
  public void retire(Page page, int tableId) {
    if (!pins.retain(page, tableId)) {
      bufferPool.remove(page); // Eviction might otherwise still write it out.
      afterGracePeriod(page::release);
    }
  }

  /**
   * Evicts pages if memory is over the budget. It may have to pause the commits. Call it often, and
   * outside any guard.
   */
  public void evictIfOverBudget() {
    assert isOutsideGuards() : "Eviction cannot start inside a guard";
    assert !isBetweenCommits() : "Eviction cannot start while its own thread pauses the commits";
    if (!bufferPool.isOverBudget()) {
      return;
    }
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    evictionLock.lock();
    try {
      for (Page page = bufferPool.victim(); page != null; page = bufferPool.victim()) {
        if (page.born == generation) {
          barrier.between(this::endGeneration);
        }
        health.check();
        page.evict();
      }
    } catch (IOException e) {
      throw health.fail(e);
    } finally {
      evictionLock.unlock();
    }
  }

  /**
   * Evicts one page if memory is over the budget, unless the page can still be written in place. It
   * ends no generation, so it may be called inside a guard.
   */
  void evictEarly(Page page) {
    try {
      if (bufferPool.isOverBudget() && (page.born < generation || !page.isPlain())) {
        page.evict();
      }
    } catch (IOException e) {
      throw health.fail(e);
    }
  }

  /** From now on, a page that is changed and cannot be evicted fails the store. */
  public void endRecovery() {
    lastOfRecovery = barrier.between(this::endGeneration);
  }

  /** Waits until the pages that nobody can reach have given their space back. */
  public void awaitReleases() {
    assert isOutsideGuards() : "A thread cannot wait for guards inside one";
    domain.barrier();
  }

  /**
   * Returns whether this thread is inside a guard of either kind. It is meant for assertions, and
   * is always true if they are disabled.
   */
  public boolean isReading() {
    return !TRACKS_GUARDS || openGuards().any();
  }

  /**
   * Returns whether this thread is inside a guard for writing. It is meant for assertions, and is
   * always true if they are disabled.
   */
  public boolean isWriting() {
    return !TRACKS_GUARDS || openGuards().forWriting > 0;
  }

  /**
   * Returns whether this thread is inside no guard. It is meant for assertions, and is always true
   * if they are disabled.
   */
  public boolean isOutsideGuards() {
    return !TRACKS_GUARDS || !openGuards().any();
  }

  /** Returns whether this thread has paused the commits, as {@link #betweenCommits} does. */
  public boolean isBetweenCommits() {
    return barrier.isPausedByCurrentThread();
  }

  public boolean evicts() {
    return file != null;
  }

  public long budgetBytes() {
    return bufferPool.budget;
  }

  public int openPins() {
    return pins.size();
  }

  /** Reads the figures of the moment, without taking a lock. */
  public PagerFigures figures() {
    return new PagerFigures(bufferPool, pins, barrier);
  }

  public int pooledArrays() {
    return arrayPool.size();
  }

  public void close() {
    domain.close();
    arrayPool.clear();
  }

  /**
   * Asserts that cells may be read. A hot accessor calls this under {@link #TRACKS_GUARDS}, since
   * an assert of its own would take it over the size that the JIT always inlines.
   */
  void assertReading() {
    assert isReading() : "Cells are read only inside a guard";
  }

  /** Asserts that cells may be written. It is called as {@link #assertReading} is. */
  void assertWriting() {
    assert isWriting() : "Cells are written only inside a guard for writing";
  }

  long generation() {
    return generation;
  }

  /** Returns the retired pages that open pins still see. */
  List<Page> retainedPages() {
    return pins.retained();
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
      long[] cells = arrayPool.take();
      if (old == null) {
        Arrays.fill(cells, Cells.NULL);
      }
      page.cells = cells;
    }
    if (old != null) {
      old.copyTo(page);
      page.used = old.used;
    }
    bufferPool.put(page, bytes);
    return page;
  }

  Page newPage(PackedPage content) {
    Page page = new Page(this, generation, content);
    bufferPool.put(page, content.bytes());
    return page;
  }

  /**
   * Runs {@code reclaim} once all guards that are open now have ended. The caller may be in the
   * middle of a commit, which must not fail, so the work is dropped if there is no stack or heap to
   * defer it.
   */
  void afterGracePeriod(Runnable reclaim) {
    try {
      Headroom.require(Headroom.STEP_KILOBYTES);
      domain.defer(reclaim);
    } catch (StackOverflowError | OutOfMemoryError noRoom) {
      // The page is evicted in time, and its space in the file is free after reopening.
      return;
    } catch (IllegalStateException closed) {
      // The store is closed, so nothing will be reused.
      return;
    }
  }

  /** A release that finds the heap full only leaves some of the file unused, until reopening. */
  private void onFailedRelease(Throwable failure) {
    if (!(failure instanceof OutOfMemoryError)) {
      health.note(failure);
    }
  }

  private long endGeneration() {
    assert isBetweenCommits() : "A generation ends only between commits";
    long ended = generation;
    generation = ended + 1;
    return ended;
  }

  private OpenGuards openGuards() {
    return Objects.requireNonNull(openGuards).get();
  }

  /**
   * The numbers of one thread's open guards. They are changed by plain assignments and not by
   * calls, so that they stay right when the stack overflows.
   */
  private static final class OpenGuards {
    int forReading;
    int forWriting;

    boolean any() {
      return forReading + forWriting > 0;
    }
  }
}
