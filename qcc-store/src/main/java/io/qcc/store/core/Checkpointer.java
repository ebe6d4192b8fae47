package io.qcc.store.core;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Health;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.Reserve;
import io.qcc.store.disk.WalSegment;
import io.qcc.store.disk.WriteAheadLog;
import io.qcc.store.metrics.Trace;
import io.qcc.store.metrics.Traces;
import io.qcc.store.page.Compaction;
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
 * <p>If the page file has large gaps, a checkpoint also moves some pages into them from its end,
 * and closing moves the rest. That is how the space of deleted rows and dropped tables comes back.
 *
 * <p>Checkpoints must follow each other: one that began earlier and ended later would name a
 * segment that the other had deleted. {@link Database#checkpointLock} keeps other threads out, but
 * it is reentrant, so a flag keeps out the thread that holds it.
 */
final class Checkpointer {
  static final long RELAXED_DELAY_MILLIS = 50;

  /** What one checkpoint moves is limited, since the commits may come to wait for it. */
  private static final long MAX_MOVED_BYTES = 64 << 20;

  /** The gaps that one round of moving leaves may take pages in the next. */
  private static final int MAX_CLOSING_ROUNDS = 4;

  /** A log beyond this may hold much of a dropped table. */
  private static final long LONG_LOG_BYTES = 1 << 20;

  final WriteAheadLog log;
  final boolean relaxed;
  private final Database database;
  private final Disk disk;
  private final PageFile pageFile;
  private final long storeId;
  private final long logBytes;
  private final long replayedBytes;
  private final AtomicBoolean requested = new AtomicBoolean();

  // These are guarded by the database's checkpointLock.
  private final Reserve reserve;
  private long checkpointBytes;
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
      Checkpoint last,
      Settings settings) {
    this.database = database;
    this.disk = disk;
    this.pageFile = pageFile;
    this.log = log;
    this.storeId = last.storeId();
    this.logBytes = settings.logBytes();
    this.relaxed = settings.relaxed();
    this.replayedBytes = log.segmentBytes();
    this.reserve = new Reserve(disk);
    this.checkpointBytes = last.encodedVersion().length;
    reserve.fill(checkpointBytes);
  }

  /** Starts a checkpoint when the log is long, and holds committers back if the disk lags. */
  void throttle() {
    assert database.pager.isOutsideGuards() : "A committer is held back only outside any guard";
    if (log.isCrowded()) {
      log.await(log.latest());
    }
    long bytes = log.segmentBytes();
    if (bytes == replayedBytes) {
      // The log may be long because the disk is full. A table must be dropped before a checkpoint.
      return;
    } else if (bytes / 2 > logBytes) {
      checkpointIfLongerThan(logBytes);
    } else if (bytes > logBytes && !requested.get() && !requested.getAndSet(true)) {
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
    alone(() -> write(change, MAX_MOVED_BYTES));
  }

  /**
   * Makes the dropping of tables durable, by writing the last checkpoint again without them. That
   * adds no page and no segment, so the reserve is room enough. The caller must hold {@link
   * Database#checkpointLock}, and call {@link #reclaim} once it has given up the tables' pages.
   */
  void amend(UnaryOperator<StoreVersion> drop) {
    alone(
        () -> {
          // A crash must not keep the drop, and lose a commit that came before it.
          database.await(log.latest());
          Checkpoint last = Checkpoint.read(disk);
          Checkpoint.Contents before = last.decode(disk, database.pager, extent -> {});
          StoreVersion after = drop.apply(before.version());
          reserve.release();
          publish(
              last.firstSegment(),
              new Checkpoint.Contents(after, before.dropped().plus(before.version(), after)));
        });
  }

  /** Gives the space of dropped tables back to the file system, or the first of it. */
  void reclaim() {
    alone(
        () -> {
          database.pager.awaitReleases();
          pageFile.trim();
          if (pageFile.isWasteful() || log.segmentBytes() > LONG_LOG_BYTES) {
            write(UnaryOperator.identity(), MAX_MOVED_BYTES);
          }
          reserve.fill(checkpointBytes);
        });
  }

  private void alone(Step step) {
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
      step.run();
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

  private void write(UnaryOperator<StoreVersion> change, long maxMovedBytes) throws IOException {
    database.pager.awaitReleases();
    AtomicLong firstSegment = new AtomicLong();
    try (PinnedSnapshot snapshot =
        database.pinAll(
            version -> {
              assert database.pager.isBetweenCommits();
              firstSegment.set(log.rotate());
              return change.apply(version);
            })) {
      database.await(snapshot.flushed);
      if (pageFile.isWasteful()) {
        // The changed pages go first. Where they fill the gaps, as is usual, nothing need move.
        List<Page> pages = Checkpoint.storePages(snapshot.version);
        if (pageFile.isWasteful()) {
          Compaction.run(database.pager, pages, maxMovedBytes);
        }
      }
      publish(firstSegment.get(), new Checkpoint.Contents(snapshot.version));
      WalSegment.deleteBefore(disk, firstSegment.get());
    }
    reserve.fill(checkpointBytes);
  }

  private void publish(long firstSegment, Checkpoint.Contents contents) throws IOException {
    checkpointBytes =
        Checkpoint.write(disk, pageFile, storeId, firstSegment, contents, Page::store);
  }

  private void compact() throws IOException {
    long before = Long.MAX_VALUE;
    for (int round = 0; round < MAX_CLOSING_ROUNDS && pageFile.end() < before; round++) {
      database.pager.awaitReleases();
      before = pageFile.end();
      if (pageFile.isWasteful()) {
        reserve.release();
        write(UnaryOperator.identity(), Long.MAX_VALUE);
      }
    }
    pageFile.trim();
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
          alone(this::compact);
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

  private interface Step {
    void run() throws IOException;
  }
}
