package io.qcc.cluster;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.qcc.store.Snapshot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Decides when to take a snapshot, and writes it while entries go on being applied. Thread-safe.
 *
 * <p>Ratis takes snapshots on its applying thread. So the backup is written first, elsewhere, and
 * what Ratis then asks for is only a rename.
 */
final class Snapshotter implements AutoCloseable {
  private static final long MIN_LOG_BYTES = 64 << 20;
  private static final long PUBLISH_MILLIS = 60_000;

  /** A follower that has been silent for this long is taken to be down. */
  private static final long SILENCE_MILLIS = 10_000;

  /** An entry counts for this much besides its bytes, since even a small one is slow to replay. */
  private static final long ENTRY_BYTES = 512;

  private final NodeConfig config;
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

  // These count the log since the last snapshot. Only Ratis's applying thread uses them.
  private long entries;
  private long bytes;
  private long startedNanos = System.nanoTime();

  Snapshotter(
      NodeConfig config,
      RaftServer server,
      SnapshotFolder snapshots,
      Consumer<Throwable> onFailure) {
    this.config = config;
    this.server = server;
    this.snapshots = snapshots;
    this.onFailure = onFailure;
    this.draft = config.folder().scratch().resolve("snapshot");
  }

  /** Counts an entry that has just been submitted, and starts a snapshot at it if one is due. */
  void afterEntry(Replica replica, TermIndex at, int entryBytes) {
    entries++;
    bytes += entryBytes;
    boolean isDue =
        outweighs(entries, bytes, snapshots.bytes())
            || (entries >= config.snapshotEntries() && !isFollowerCatchingUp());
    if (isDue && at.getIndex() >= replica.log().appliedPosition() && busy.tryAcquire()) {
      entries = 0;
      bytes = 0;
      startedNanos = System.nanoTime();
      CompletableFuture<Snapshot> snapshot = replica.log().snapshot();
      CountDownLatch written = new CountDownLatch(1);
      writer.execute(() -> write(snapshot, at, written));
      backedUp = written;
    }
  }

  /**
   * Returns whether a log is worth replacing. A large store waits for as much log, so that copying
   * it costs no more than the log does, and a node that is sent it finds the log after it still
   * there.
   */
  static boolean outweighs(long entries, long bytes, long snapshotBytes) {
    return bytes + entries * ENTRY_BYTES >= Math.max(MIN_LOG_BYTES, snapshotBytes);
  }

  /** Publishes the draft, if it is newer than the latest snapshot. */
  synchronized void publish() throws IOException {
    if (drafted != null && drafted.getIndex() > snapshots.position()) {
      snapshots.add(draft, drafted);
    }
    drafted = null;
  }

  /** Waits until no backup is reading the store. */
  void awaitWritten() {
    Threads.await(backedUp);
  }

  @Override
  public void close() {
    writer.shutdown();
    awaitWritten();
  }

  /**
   * Returns whether this node leads a follower that has answered since the last snapshot, and has
   * yet to get past it. Another would purge the log that the follower needs next, so it might be
   * sent snapshots for ever. The answer may be stale, which only moves a snapshot, and a log that
   * {@linkplain #outweighs outweighs} the store is replaced in any case.
   */
  private boolean isFollowerCatchingUp() {
    RaftServer.Division node;
    try {
      node = server.getDivision(RatisSettings.GROUP);
    } catch (IOException e) {
      // Ratis is closing, so it sends nothing more.
      return false;
    }
    long last = snapshots.position();
    Set<ByteString> behind = new HashSet<>();
    for (CommitInfoProto commit : node.getCommitInfos()) {
      if (commit.getCommitIndex() <= last) {
        behind.add(commit.getServer().getId());
      }
    }
    long recent = Math.min(SILENCE_MILLIS, NANOSECONDS.toMillis(System.nanoTime() - startedNanos));
    return node.getInfo().getRoleInfoProto().getLeaderInfo().getFollowerInfoList().stream()
        .filter(follower -> follower.getLastRpcElapsedTimeMs() < recent)
        .anyMatch(follower -> behind.contains(follower.getId().getId()));
  }

  private void write(CompletableFuture<Snapshot> taken, TermIndex at, CountDownLatch written) {
    try {
      try (Snapshot snapshot = Threads.resultOf(taken)) {
        setDrafted(null);
        Folders.delete(draft);
        snapshot.backUp(draft);
        setDrafted(at);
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
