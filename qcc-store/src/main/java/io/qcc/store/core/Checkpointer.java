package io.qcc.store.core;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.metrics.Trace;
import io.qcc.store.metrics.Traces;
import io.qcc.store.page.Page;
import io.qcc.store.table.StoreVersion;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/**
 * Owns the write-ahead log of a durable store, and makes its checkpoints.
 *
 * <p>A checkpoint takes a snapshot between commits, and starts a new segment there. It then writes
 * the snapshot's pages that are not in the file yet, while commits go on. Once it is durable, the
 * older segments and the pages that only the previous checkpoint named are free.
 *
 * <p>Checkpoints must follow each other: one that began earlier and ended later would name a
 * segment that the other had deleted. {@link Database#checkpointLock} keeps other threads out, but
 * it is reentrant, so a flag keeps out the thread that holds it.
 */
final class Checkpointer {
  static final long RELAXED_DELAY_MILLIS = 50;

  final WriteAheadLog log;
  final boolean relaxed;
  private final Database database;
  private final Disk disk;
  private final PageFile pageFile;
  private final long storeId;
  private final long logBytes;
  private final AtomicBoolean requested = new AtomicBoolean();

  // These are guarded by the database's checkpointLock.
  private boolean checkpointing;
  private boolean closed;

  private final ExecutorService background =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(null, task, "qcc-checkpoint", 0, false);
            thread.setDaemon(true);
            return thread;
          });

  Checkpointer(
      Database database,
      Disk disk,
      PageFile pageFile,
      WriteAheadLog log,
      long storeId,
      Settings settings) {
    this.database = database;
    this.disk = disk;
    this.pageFile = pageFile;
    this.log = log;
    this.storeId = storeId;
    this.logBytes = settings.logBytes();
    this.relaxed = settings.relaxed();
  }

  /** Starts a checkpoint when the log is long, and holds committers back if the disk lags. */
  void throttle() {
    assert database.pager.isOutsideGuards() : "A committer is held back only outside any guard";
    if (log.isCrowded()) {
      log.await(log.latest());
    }
    if (log.segmentBytes() / 2 > logBytes) {
      checkpointIfLongerThan(logBytes);
    } else if (log.segmentBytes() > logBytes && !requested.get() && !requested.getAndSet(true)) {
      requestCheckpoint();
    }
  }

  void checkpointIfLongerThan(long bytes) {
    assert database.pager.isOutsideGuards() : "A checkpoint cannot start inside a guard";
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    database.checkpointLock.lock();
    try {
      if (log.segmentBytes() > bytes) {
        checkpoint(UnaryOperator.identity());
      }
    } finally {
      database.checkpointLock.unlock();
    }
  }

  /**
   * Makes the present state durable, together with a change that is applied to the snapshot's
   * version alone. The caller must hold {@link Database#checkpointLock}.
   */
  void checkpoint(UnaryOperator<StoreVersion> change) {
    assert database.checkpointLock.isHeldByCurrentThread();
    if (closed) {
      throw Health.closedFailure();
    } else if (checkpointing) {
      throw new IllegalStateException("A checkpoint cannot be made inside another");
    }
    Trace trace = Traces.ofCheckpoint(log.segmentBytes());
    database.checkpoints.begin();
    checkpointing = true;
    try {
      write(change);
    } catch (IOException | RuntimeException | Error e) {
      trace.fail(e);
      // Nobody knows which checkpoint the folder holds, and so what a later record would apply to.
      throw database.health.fail(e);
    } finally {
      checkpointing = false;
      database.checkpoints.end();
      trace.close();
    }
  }

  private void write(UnaryOperator<StoreVersion> change) throws IOException {
    database.pager.awaitReleases();
    List<Extent> pendingFree = pageFile.takePendingFree();
    AtomicLong firstSegment = new AtomicLong();
    try (PinnedSnapshot snapshot =
        database.pinAll(
            version -> {
              assert database.pager.isBetweenCommits();
              firstSegment.set(log.rotate());
              return change.apply(version);
            })) {
      database.await(snapshot.flushed);
      Checkpoint.write(
          disk, pageFile, storeId, firstSegment.get(), snapshot.version, Page::checkpoint);
      WalSegment.deleteBefore(disk, firstSegment.get());
      pageFile.reuse(pendingFree);
    }
  }

  /**
   * Makes a last checkpoint, if the log has records and the store has not failed, and closes the
   * files. Call it when no transaction can commit any more.
   */
  void close() throws IOException {
    try (disk;
        pageFile;
        log) {
      database.checkpointLock.lock();
      try {
        background.shutdown();
        if (database.health.isGood()) {
          checkpointIfLongerThan(0);
        }
      } finally {
        closed = true;
        database.health.markClosed();
        database.checkpointLock.unlock();
        database.pager.close();
      }
    }
  }

  private void requestCheckpoint() {
    boolean queued = false;
    try {
      Headroom.require(Headroom.OPERATION_KILOBYTES);
      background.execute(this::checkpointQuietly);
      queued = true;
    } catch (RejectedExecutionException closing) {
      // The store is closing, so the transaction is about to be refused.
      return;
    } finally {
      if (!queued) {
        requested.set(false);
      }
    }
  }

  private void checkpointQuietly() {
    try {
      checkpointIfLongerThan(logBytes);
    } catch (RuntimeException | Error e) {
      database.health.note(e); // The next commit reports it.
    } finally {
      requested.set(false);
    }
  }
}
