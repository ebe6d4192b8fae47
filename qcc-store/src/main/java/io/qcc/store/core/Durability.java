package io.qcc.store.core;

import io.qcc.store.disk.Disk;
import io.qcc.store.disk.Extent;
import io.qcc.store.disk.Log;
import io.qcc.store.disk.PageFile;
import io.qcc.store.disk.Segment;
import io.qcc.store.page.Page;
import io.qcc.store.table.Image;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/**
 * The log and the checkpoints of a durable store.
 *
 * <p>A checkpoint cuts between commits and starts a new segment there. It then writes the cut's
 * pages that are not in the file yet, while commits go on. Once it is durable, the older segments
 * and the pages that only the previous checkpoint named are free.
 */
final class Durability {
  static final long RELAXED_DELAY_NANOS = 50_000_000;

  final Log log;
  final boolean relaxed;
  private final Database database;
  private final Disk disk;
  private final PageFile pages;
  private final long storeId;
  private final long logBytes;
  private final AtomicBoolean requested = new AtomicBoolean();
  private final ExecutorService background =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(null, task, "qcc-checkpoint", 0, false);
            thread.setDaemon(true);
            return thread;
          });

  Durability(
      Database database, Disk disk, PageFile pages, Log log, long storeId, Settings settings) {
    this.database = database;
    this.disk = disk;
    this.pages = pages;
    this.log = log;
    this.storeId = storeId;
    this.logBytes = settings.logBytes();
    this.relaxed = settings.relaxed();
  }

  /** Starts a checkpoint when the log is long, and holds committers back if the disk lags. */
  void throttle() {
    if (log.isCrowded()) {
      log.latest().join();
    }
    if (log.segmentBytes() / 2 > logBytes) {
      checkpointIfLongerThan(logBytes);
    } else if (log.segmentBytes() > logBytes && !requested.get() && !requested.getAndSet(true)) {
      try {
        background.execute(this::checkpointQuietly);
      } catch (RejectedExecutionException closed) {
        return; // the transaction is about to be refused
      }
    }
  }

  void checkpointIfLongerThan(long bytes) {
    database.reshaping.lock();
    try {
      if (log.segmentBytes() > bytes) {
        checkpoint(UnaryOperator.identity());
      }
    } finally {
      database.reshaping.unlock();
    }
  }

  /** Makes durable the present state with a change, which is applied to the image in the cut. */
  void checkpoint(UnaryOperator<Image> change) {
    database.pager.awaitReleases();
    List<Extent> condemned = pages.takeCondemned();
    AtomicLong firstSegment = new AtomicLong();
    try (Cut cut =
        database.cut(
            image -> {
              firstSegment.set(log.rotate());
              return change.apply(image);
            })) {
      database.await(cut.durable);
      Checkpoint.write(disk, pages, storeId, firstSegment.get(), cut.image, Page::checkpoint);
      Segment.deleteBefore(disk, firstSegment.get());
      pages.reuse(condemned);
    } catch (IOException | OutOfMemoryError e) {
      throw database.health.fail(e);
    }
  }

  /** Call once no transaction can commit. */
  void close() throws IOException {
    background.shutdown();
    try (disk;
        pages;
        log) {
      database.reshaping.lock();
      try {
        if (database.health.isGood()) {
          checkpointIfLongerThan(0);
        }
      } finally {
        database.pager.close();
        database.reshaping.unlock();
      }
    }
  }

  private void checkpointQuietly() {
    try {
      checkpointIfLongerThan(logBytes);
    } catch (RuntimeException e) {
      database.health.note(e); // the next commit reports it
    } finally {
      requested.set(false);
    }
  }
}
