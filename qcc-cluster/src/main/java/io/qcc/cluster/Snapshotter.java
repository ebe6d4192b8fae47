package io.qcc.cluster;

import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;

/**
 * Writes snapshots while entries go on being applied. Thread-safe.
 *
 * <p>Ratis takes snapshots on its applying thread. So the backup is written first, elsewhere, and
 * what Ratis then asks for is only a rename.
 */
final class Snapshotter implements AutoCloseable {
  private static final long PUBLISH_MILLIS = 60_000;

  private final SnapshotSchedule schedule;
  private final RaftServer server;
  private final SnapshotFolder snapshots;
  private final Consumer<Throwable> onFailure;
  private final Path draft;
  private final ExecutorService writer = Threads.boundedPool("qcc-node-snapshot", 1, 1);

  /** This is held from the decision to take a snapshot until it is published or dropped. */
  private final Semaphore busy = new Semaphore(1);

  /** Where the draft was taken, once it is whole. Guarded by this object. */
  private @Nullable TermIndex drafted;

  /** This opens when the last backup has ended. Only Ratis's applying thread writes it. */
  private volatile CountDownLatch backedUp = new CountDownLatch(0);

  Snapshotter(
      NodeConfig config,
      RaftServer server,
      SnapshotFolder snapshots,
      Consumer<Throwable> onFailure) {
    this.schedule =
        new SnapshotSchedule(config.snapshotEntries(), this::followers, System::nanoTime);
    this.server = server;
    this.snapshots = snapshots;
    this.onFailure = onFailure;
    this.draft = config.folder().scratch().resolve("snapshot");
  }

  /** Counts an entry that has just been submitted, and starts a snapshot at it if one is due. */
  void afterEntry(Replica replica, TermIndex at, int entryBytes) {
    schedule.count(entryBytes);
    if (schedule.isDue(at.getIndex(), snapshots.position(), snapshots.bytes())) {
      start(replica, at);
    }
  }

  /**
   * Starts a snapshot at the entry that is being applied. It does nothing while another is being
   * written, or while the store is ahead of the entry, as it is after a restart.
   */
  void start(Replica replica, TermIndex at) {
    if (at.getIndex() >= replica.log().appliedPosition() && busy.tryAcquire()) {
      schedule.restart();
      CompletableFuture<Snapshot> snapshot = replica.log().snapshot();
      CountDownLatch written = new CountDownLatch(1);
      writer.execute(() -> write(replica.store(), snapshot, at, written));
      backedUp = written;
    }
  }

  /** Publishes the draft, if it is newer than the latest snapshot. */
  synchronized void publish() throws IOException {
    if (drafted != null && drafted.getIndex() > snapshots.position()) {
      snapshots.add(draft, drafted);
    }
    drafted = null;
  }

  /** Waits until no backup or checkpoint is using the store. */
  void awaitWritten() {
    Threads.await(backedUp);
  }

  @Override
  public void close() {
    writer.shutdown();
    awaitWritten();
  }

  private List<SnapshotSchedule.Follower> followers() {
    try {
      return SnapshotSchedule.Follower.allOf(server.getDivision(RatisSettings.GROUP));
    } catch (IOException e) {
      // Ratis is closing, so it sends nothing more.
      return List.of();
    }
  }

  private void write(
      Store store, CompletableFuture<Snapshot> taken, TermIndex at, CountDownLatch written) {
    try {
      try {
        backUp(taken, at);
        // Only this gives the file's free space back, and spares a restart the copy of a snapshot.
        store.checkpoint();
      } finally {
        written.countDown();
      }
      askRatisToPublish();
    } catch (IOException | RuntimeException | Error e) {
      onFailure.accept(e);
    } finally {
      busy.release();
    }
  }

  private void backUp(CompletableFuture<Snapshot> taken, TermIndex at) throws IOException {
    try (Snapshot snapshot = Threads.resultOf(taken)) {
      setDrafted(null);
      Folders.delete(draft);
      snapshot.backUp(draft);
      setDrafted(at);
    }
  }

  private synchronized void setDrafted(@Nullable TermIndex at) {
    drafted = at;
  }

  private void askRatisToPublish() {
    try {
      server.snapshotManagement(
          SnapshotManagementRequest.newCreate(
              ClientId.randomId(), server.getId(), RatisSettings.GROUP, 0, PUBLISH_MILLIS));
    } catch (IOException e) {
      // Ratis is closing or installing a snapshot. The log is kept until the next one.
    }
  }
}
