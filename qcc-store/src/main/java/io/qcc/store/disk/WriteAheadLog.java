package io.qcc.store.disk;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.metrics.Stopwatch;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sync.Latch;
import java.io.Closeable;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.jspecify.annotations.Nullable;

/**
 * The write-ahead log, with group commit. Committers add their redo records to the open group, and
 * one <i>writer</i> at a time writes and flushes the oldest group. Groups become durable in order,
 * so to wait for one is to wait for all before it.
 *
 * <p>A committer that finds no writer at work becomes the writer of its own group, which spares it
 * two hand-overs between threads. Otherwise it <i>requests</i> the group, and the log's thread
 * writes that as soon as it can. A group that nobody requests is written by that thread too, after
 * a short delay. So no group is stranded, even if its committer never comes to wait:
 *
 * <ul>
 *   <li>The thread waits with no time limit only while there is neither a group nor a writer, and
 *       whoever opens a group then wakes it.
 *   <li>A writer has made sure of its stack beforehand, so it always gives up its role. It then
 *       wakes the thread if the next group has been requested.
 * </ul>
 *
 * <p>A writer needs no heap between the ends of segments, and no interrupt disturbs it. The thread
 * outlives any failure: it goes on taking groups, and tells their waiters that they failed. The
 * lock is this object's monitor, which the JVM releases even for a committer that has run out of
 * stack.
 */
public final class WriteAheadLog implements Closeable {
  private static final int MAX_RECORD_BYTES = 1 << 28;
  private static final int CROWDED_BYTES = 1 << 20;

  /** A group takes records until it is crowded, so no frame's body is longer than this. */
  static final int MAX_FRAME_BYTES = CROWDED_BYTES + MAX_RECORD_BYTES;

  /** How long a group may wait for its committer to come and write it. */
  private static final long LEAST_DELAY_MILLIS = 5;

  private static final MethodHandle IS_VIRTUAL = findIsVirtual();

  /** Times the write and the flush of each group. */
  public final Stopwatch flushes = new Stopwatch();

  private final Health health;
  private final long delayMillis;
  private final Thread thread = new Thread(null, this::work, "qcc-log", 0, false);
  private final Latch ended = new Latch();

  // These are guarded by this. The first two are the ends of the list of groups that no
  // writer has taken yet.
  private @Nullable Group oldest;
  private @Nullable Group newest;
  private long lastSegment;
  private boolean hasWriter;
  private boolean threadIsIdle;
  private boolean closed;

  // These are written under the lock, and read without it.
  private volatile Latch latest = Latch.SUCCEEDED;
  private volatile Latch requested = Latch.SUCCEEDED;
  private volatile long segmentBytes;
  private volatile boolean crowded;
  private volatile long latestGroup;

  /** Only the writer writes this, before it opens the group's latch. */
  private volatile long durableGroup;

  /** The segment being written. Only the writer uses it, and the lock orders the writers. */
  private WalSegment segment;

  /**
   * Takes over the last segment, and starts the log's thread. That lets a group that nobody has
   * requested wait for {@code delayMillis}, which makes groups larger in a store whose commits do
   * not wait for the disk.
   */
  public WriteAheadLog(WalSegment last, long replayedBytes, Health health, long delayMillis)
      throws IOException {
    last.settle();
    this.segment = last;
    this.lastSegment = last.number;
    this.segmentBytes = replayedBytes;
    this.health = health;
    this.delayMillis = Math.max(LEAST_DELAY_MILLIS, delayMillis);
    thread.setDaemon(true);
    thread.start();
  }

  /**
   * Adds one commit's redo records to the log. They are durable once the latch that {@link #latest}
   * returns after this call has opened with success. If this throws, for whatever reason, nothing
   * has been added.
   */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the lock's holder writes.
  public synchronized void append(Encoder records) {
    int size = records.size();
    if (size > MAX_RECORD_BYTES) {
      throw Refusal.LIMIT_EXCEEDED.of("A transaction may write at most 256 MB: split it");
    }
    Encoder frame = openGroup().frame;
    if (frame.size() + size > CROWDED_BYTES) {
      crowded = true;
      requestNewest();
    }
    // This is the last call that can fail, and the bytes count only once it has copied them.
    frame.append(records);
    segmentBytes = segmentBytes + size;
  }

  /**
   * Sends later records to a new segment, and returns its number. The file exists once {@link
   * #latest} has opened with success.
   */
  public synchronized long rotate() {
    Group group = openGroup();
    requestNewest();
    group.endsSegment = true;
    segmentBytes = 0;
    return ++lastSegment;
  }

  /**
   * Returns a latch that opens when all records appended so far have been flushed, or have failed
   * to be.
   */
  public Latch latest() {
    return latest;
  }

  /**
   * Returns the number of the newest group. They count from 1 each time that the store is opened.
   */
  public long latestGroup() {
    return latestGroup;
  }

  /** Returns the number of the last group that is durable. */
  public long durableGroup() {
    return durableGroup;
  }

  /**
   * Waits for a latch from {@link #latest}, and returns whether its records are durable. The caller
   * may have to write them itself. An interrupt is kept for later.
   */
  public boolean await(Latch flush) {
    if (flush != requested && !flush.isOpen()) {
      Group own = takeOrRequest(flush, mayWrite());
      if (own != null) {
        flush(own);
      }
    }
    return flush.await();
  }

  /** Has the records so far flushed without delay, for a caller that will not {@link #await}. */
  public void requestFlush() {
    if (latest != requested) {
      requestNewest();
    }
  }

  /** Returns the bytes of the records logged since the last rotation. */
  public long segmentBytes() {
    return segmentBytes;
  }

  /** Whether committers should wait for the disk before they add more. */
  public boolean isCrowded() {
    return crowded;
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      notifyAll();
      closed = true;
    }
    ended.await();
    segment.close();
  }

  private Group openGroup() {
    assert Thread.holdsLock(this);
    health.check();
    Group last = newest;
    if (closed) {
      throw Health.closedFailure();
    } else if (last != null && !last.endsSegment && last.frame.size() <= CROWDED_BYTES) {
      return last;
    }
    Group group = new Group(latestGroup + 1);
    // This comes first, so that a stack overflow cannot add a group and leave the thread asleep.
    if (threadIsIdle) {
      notifyAll();
    }
    if (last == null) {
      oldest = group;
    } else {
      last.next = group;
    }
    newest = group;
    latest = group.durable;
    latestGroup = group.number; // Whoever reads this number then gets this latch, or a later one.
    return group;
  }

  private synchronized void requestNewest() {
    if (!hasWriter) {
      notifyAll();
    }
    requested = latest;
  }

  /** Makes the caller the writer of the group that it waits for, if that is next in line. */
  private synchronized @Nullable Group takeOrRequest(Latch flush, boolean mayWrite) {
    Group group = newest;
    if (group == null || group.durable != flush) {
      // The group has a writer, or was requested before the next one was opened.
      return null;
    } else if (mayWrite && !hasWriter && !isOldestRequested()) {
      return take(group);
    }
    requestNewest();
    return null;
  }

  private boolean isOldestRequested() {
    assert Thread.holdsLock(this);
    return oldest != null && (oldest != newest || oldest.durable == requested);
  }

  private Group take(Group first) {
    assert Thread.holdsLock(this) && first == oldest && !hasWriter;
    hasWriter = true;
    oldest = first.next;
    newest = oldest == null ? null : newest;
    crowded = oldest != null;
    return first;
  }

  private void work() {
    for (Group group = takeWhenDue(); group != null; group = takeWhenDue()) {
      flush(group);
    }
    ended.open(true);
  }

  /** Writes a group that has been taken, gives up the writer's role, and tells the waiters. */
  private void flush(Group group) {
    // After a failure nothing more is written: a flush that is tried again can succeed falsely.
    boolean written = health.isGood() && write(group);
    synchronized (this) {
      hasWriter = false;
      if (closed || isOldestRequested()) {
        notifyAll();
      }
    }
    group.durable.open(written);
  }

  private boolean write(Group group) {
    try {
      if (group.frame.size() > WalSegment.HEAD_BYTES) {
        flushes.begin();
        try {
          segment.append(group.frame);
        } finally {
          flushes.end();
        }
      }
      if (group.endsSegment) {
        segment = segment.next();
      }
      durableGroup = group.number;
      return true;
    } catch (IOException | RuntimeException | Error e) {
      health.note(e);
      return false;
    }
  }

  /**
   * Waits until the oldest group has been requested or has waited long enough, and takes it.
   * Returns null once the log is closed and no group is left.
   */
  private synchronized @Nullable Group takeWhenDue() {
    assert Thread.currentThread() == thread;
    boolean hasDelayed = false;
    Latch seen = null;
    while (true) {
      Group group = hasWriter ? null : oldest;
      boolean isEmpty = !hasWriter && oldest == null;
      if (group != null && (hasDelayed || closed || isOldestRequested())) {
        return take(group);
      } else if (isEmpty && closed) {
        return null;
      }
      // While groups keep coming it wakes by itself, so that their committers need not wake it.
      threadIsIdle = isEmpty && latest == seen;
      seen = latest;
      hasDelayed = !threadIsIdle;
      pause(threadIsIdle ? 0 : delayMillis);
      threadIsIdle = false;
    }
  }

  /**
   * Waits to be notified, for at most a time unless that is 0. An early wake-up does no harm, so an
   * interrupt is ignored.
   */
  @SuppressWarnings("WaitNotInLoop")
  private void pause(long millis) {
    try {
      wait(millis);
    } catch (InterruptedException | OutOfMemoryError interrupted) {
      return;
    }
  }

  /**
   * Whether this thread may become the writer. A virtual thread may not: it would hold its carrier
   * through the flush, and so keep out the very commits that should join the next group.
   */
  private static boolean mayWrite() {
    try {
      Headroom.require(Headroom.OPERATION_KILOBYTES);
      return !(boolean) IS_VIRTUAL.invokeExact(Thread.currentThread());
    } catch (Throwable noStackOrHeap) {
      return false;
    }
  }

  private static MethodHandle findIsVirtual() {
    try {
      return MethodHandles.publicLookup()
          .findVirtual(Thread.class, "isVirtual", MethodType.methodType(boolean.class));
    } catch (ReflectiveOperationException olderJdk) {
      return MethodHandles.empty(MethodType.methodType(boolean.class, Thread.class));
    }
  }

  private static final class Group {
    final long number;
    final Encoder frame = new Encoder();
    final Latch durable = new Latch();
    boolean endsSegment;
    @Nullable Group next;

    Group(long number) {
      this.number = number;
      frame.room(WalSegment.HEAD_BYTES).position(WalSegment.HEAD_BYTES);
    }
  }
}
