package io.qcc.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Group commit. Committers add their records to the open group, and one thread writes and flushes a
 * group at a time. Groups become durable in order, so to wait for one is to wait for all before it.
 */
public final class Log implements Closeable {
  public static final int MAX_RECORD_BYTES = 1 << 28;
  private static final int CROWDED_BYTES = 1 << 20;

  private final Health health;
  private final long delayNanos;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition wanted = lock.newCondition();
  private final Thread thread = new Thread(null, this::work, "qcc-log", 0, false);
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

  // Guarded by the lock.
  private final Deque<Group> groups = new ArrayDeque<>();
  private long lastSegment;
  private boolean closed;

  // Written under the lock.
  private volatile CompletableFuture<Boolean> latest = CompletableFuture.completedFuture(true);
  private volatile long segmentBytes;
  private volatile boolean crowded;

  /** Confined to the thread once that has started. */
  private Segment segment;

  /** Takes over the segment. A delay lets groups grow, where nobody waits for them. */
  public Log(Segment last, long replayedBytes, Health health, long delayNanos) throws IOException {
    last.settle();
    this.segment = last;
    this.lastSegment = last.number;
    this.segmentBytes = replayedBytes;
    this.health = health;
    this.delayNanos = delayNanos;
    thread.setDaemon(true);
    thread.start();
  }

  /** Gives a record its place. It is durable once {@link #latest}, read afterwards, is. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // under the lock
  public void append(Encoder record) {
    if (record.size() > MAX_RECORD_BYTES) {
      throw new IllegalArgumentException("A transaction may write at most 256 MB: split it");
    }
    lock.lock();
    try {
      Encoder frame = openGroup().frame.append(record);
      segmentBytes = segmentBytes + record.size();
      if (frame.size() > CROWDED_BYTES) {
        crowded = true;
        wanted.signal();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Sends later records to a new segment, which exists once {@link #latest} is durable. */
  public long rotate() {
    lock.lock();
    try {
      openGroup().endsSegment = true;
      segmentBytes = 0;
      wanted.signal();
      return ++lastSegment;
    } finally {
      lock.unlock();
    }
  }

  /** Completes, with whether that worked, when all that has a place so far has been flushed. */
  public CompletableFuture<Boolean> latest() {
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
    lock.lock();
    try {
      closed = true;
      wanted.signal();
    } finally {
      lock.unlock();
    }
    ended.join();
    segment.close();
  }

  private Group openGroup() {
    health.check();
    Group group = groups.peekLast();
    if (closed) {
      throw new IllegalStateException("The store is closed");
    } else if (group == null || group.endsSegment || group.frame.size() > CROWDED_BYTES) {
      group = new Group();
      groups.add(group);
      latest = group.durable;
      wanted.signal();
    }
    return group;
  }

  private void work() {
    for (Group group = take(); group != null; group = take()) {
      // After a failure nothing more is written: a flush that is tried again can succeed falsely.
      group.durable.complete(health.isGood() && write(group));
    }
    ended.complete(true);
  }

  private boolean write(Group group) {
    try {
      if (group.frame.size() > Segment.HEAD_BYTES) {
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

  private @Nullable Group take() {
    lock.lock();
    try {
      while (groups.isEmpty() && !closed) {
        wanted.awaitUninterruptibly();
      }
      if (delayNanos > 0 && !closed && !crowded && !groups.element().endsSegment) {
        linger();
      }
      crowded = groups.size() > 1;
      return groups.poll();
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // an early wake-up only makes a group smaller
  private void linger() {
    try {
      wanted.awaitNanos(delayNanos);
    } catch (InterruptedException e) {
      return; // as an early wake-up
    }
  }

  private static final class Group {
    final Encoder frame = new Encoder();
    final CompletableFuture<Boolean> durable = new CompletableFuture<>();
    boolean endsSegment;

    Group() {
      frame.room(Segment.HEAD_BYTES).position(Segment.HEAD_BYTES);
    }
  }
}
