package io.qcc.store.disk;

import io.qcc.store.metrics.Stopwatch;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sync.Latch;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The write-ahead log, with group commit. Committers add their redo records to the open group, and
 * one thread writes and flushes a group at a time. Groups become durable in order, so to wait for
 * one is to wait for all before it.
 *
 * <p>The thread needs no heap between the ends of segments, and outlives any failure: it goes on
 * taking groups, and tells their waiters that they failed. The lock is this object's monitor, which
 * the JVM releases even for a committer that has run out of stack.
 */
public final class WriteAheadLog implements Closeable {
  private static final int MAX_RECORD_BYTES = 1 << 28;
  private static final int CROWDED_BYTES = 1 << 20;

  /** A group takes records until it is crowded, so no frame's body is longer than this. */
  static final int MAX_FRAME_BYTES = CROWDED_BYTES + MAX_RECORD_BYTES;

  /** Times the write and the flush of each group. */
  public final Stopwatch flushes = new Stopwatch();

  private final Health health;
  private final long delayMillis;
  private final Thread thread = new Thread(null, this::work, "qcc-log", 0, false);
  private final Latch ended = new Latch();

  // These are guarded by this. The first two are the ends of the list of groups that the log's
  // thread has not taken yet.
  private @Nullable Group oldest;
  private @Nullable Group newest;
  private long lastSegment;
  private boolean closed;

  // These are written under the lock, and read without it.
  private volatile Latch latest = Latch.SUCCEEDED;
  private volatile long segmentBytes;
  private volatile boolean crowded;
  private volatile long latestGroup;

  /** Only the writer writes this, before it opens the group's latch. */
  private volatile long durableGroup;

  /** The segment being written. Only the log's thread uses it, from its start to its end. */
  private WalSegment segment;

  /**
   * Takes over the last segment, and starts the log's thread. That waits for {@code delayMillis}
   * before it writes a group, which makes groups larger in a store whose commits do not wait for
   * the disk.
   */
  public WriteAheadLog(WalSegment last, long replayedBytes, Health health, long delayMillis)
      throws IOException {
    last.settle();
    this.segment = last;
    this.lastSegment = last.number;
    this.segmentBytes = replayedBytes;
    this.health = health;
    this.delayMillis = delayMillis;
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
      notifyAll();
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
    notifyAll();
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
    notifyAll();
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

  private void work() {
    for (Group group = take(); group != null; group = take()) {
      // After a failure nothing more is written: a flush that is tried again can succeed falsely.
      group.durable.open(health.isGood() && write(group));
    }
    ended.open(true);
  }

  private boolean write(Group group) {
    assert Thread.currentThread() == thread;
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
   * Waits for the oldest group and takes it. Returns null once the log is closed and no group is
   * left.
   */
  private synchronized @Nullable Group take() {
    assert Thread.currentThread() == thread;
    while (oldest == null && !closed) {
      pause(0);
    }
    Group group = oldest;
    if (group != null) {
      if (delayMillis > 0 && !closed && !crowded && !group.endsSegment) {
        pause(delayMillis);
      }
      oldest = group.next;
      newest = oldest == null ? null : newest;
      crowded = oldest != null;
    }
    return group;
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
