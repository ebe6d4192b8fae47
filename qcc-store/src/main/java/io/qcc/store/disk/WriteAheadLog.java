package io.qcc.store.disk;

import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sync.Latch;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Group commit. Committers add their records to the open group, and one thread writes and flushes a
 * group at a time. Groups become durable in order, so to wait for one is to wait for all before it.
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

  private final Health health;
  private final long delayMillis;
  private final Thread thread = new Thread(null, this::work, "qcc-log", 0, false);
  private final Latch ended = new Latch();

  // Guarded by this: the ends of the list of groups that the thread has not taken.
  private @Nullable Group oldest;
  private @Nullable Group newest;
  private long lastSegment;
  private boolean closed;

  // Written under the lock.
  private volatile Latch latest = Latch.SUCCEEDED;
  private volatile long segmentBytes;
  private volatile boolean crowded;

  /** Confined to the thread once that has started. */
  private WalSegment segment;

  /** Takes over the segment. A delay lets groups grow, where nobody waits for them. */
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
   * Gives a record its place. It is durable once {@link #latest}, read afterwards, is. If this
   * throws, for whatever reason, nothing has been added.
   */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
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
    frame.append(records); // the last call, and its own last step is to count the bytes
    segmentBytes = segmentBytes + size;
  }

  /** Sends later records to a new segment, which exists once {@link #latest} is durable. */
  public synchronized long rotate() {
    Group group = openGroup();
    notifyAll();
    group.endsSegment = true;
    segmentBytes = 0;
    return ++lastSegment;
  }

  /** Opens, with whether that worked, when all that has a place so far has been flushed. */
  public Latch latest() {
    return latest;
  }

  /** Returns the bytes since the last rotation. */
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
    health.check();
    Group last = newest;
    if (closed) {
      throw Health.closedFailure();
    } else if (last != null && !last.endsSegment && last.frame.size() <= CROWDED_BYTES) {
      return last;
    }
    Group group = new Group();
    notifyAll(); // first, so that no group is added without it
    if (last == null) {
      oldest = group;
    } else {
      last.next = group;
    }
    newest = group;
    latest = group.durable;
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
    try {
      if (group.frame.size() > WalSegment.HEAD_BYTES) {
        segment.append(group.frame);
      }
      if (group.endsSegment) {
        segment = segment.next();
      }
      return true;
    } catch (IOException | RuntimeException | Error e) {
      health.note(e);
      return false;
    }
  }

  /** Returns null once the log is closed and no group is left. */
  private synchronized @Nullable Group take() {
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

  /** An early wake-up does no harm. With 0 there is no limit. */
  @SuppressWarnings("WaitNotInLoop")
  private void pause(long millis) {
    try {
      wait(millis);
    } catch (InterruptedException | OutOfMemoryError interrupted) {
      return;
    }
  }

  private static final class Group {
    final Encoder frame = new Encoder();
    final Latch durable = new Latch();
    boolean endsSegment;
    @Nullable Group next;

    Group() {
      frame.room(WalSegment.HEAD_BYTES).position(WalSegment.HEAD_BYTES);
    }
  }
}
