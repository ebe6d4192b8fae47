package io.qcc.cluster;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.ratis.proto.RaftProtos.CommitInfoProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/**
 * Decides when a snapshot is due. Confined to Ratis's applying thread.
 *
 * <p>A snapshot purges the log that a follower which is catching up needs next, so it might be sent
 * snapshots for ever. One that is due by the count of entries therefore waits for such a follower.
 * One that is due by size does not, so the log is bounded whatever the followers do.
 */
final class SnapshotSchedule {
  private static final long MIN_LOG_BYTES = 64 << 20;

  /** An entry counts for this much besides its bytes, since even a small one is slow to replay. */
  private static final long ENTRY_BYTES = 512;

  /** A follower that has been silent for this long is taken to be down. */
  private static final long SILENCE_MILLIS = 10_000;

  /** A follower that keeps up still trails by the entries that are on their way. */
  private static final long MAX_LAG_ENTRIES = 100;

  /** What a leader knows of a follower. It may be stale, which only moves a snapshot. */
  record Follower(long committed, long silentMillis) {
    /** Returns none unless the node leads. Those that are being added count too. */
    static List<Follower> allOf(RaftServer.Division node) {
      Map<ByteString, Long> committed = new HashMap<>();
      for (CommitInfoProto commit : node.getCommitInfos()) {
        committed.put(commit.getServer().getId(), commit.getCommitIndex());
      }
      return node.getInfo().getRoleInfoProto().getLeaderInfo().getFollowerInfoList().stream()
          .map(
              follower ->
                  new Follower(
                      committed.getOrDefault(follower.getId().getId(), -1L),
                      follower.getLastRpcElapsedTimeMs()))
          .toList();
    }
  }

  private final long maxEntries;
  private final Supplier<List<Follower>> followers;
  private final LongSupplier nanoClock;

  // These count from the start of the last snapshot.
  private long entries;
  private long bytes;
  private long startedNanos;

  SnapshotSchedule(long maxEntries, Supplier<List<Follower>> followers, LongSupplier nanoClock) {
    this.maxEntries = maxEntries;
    this.followers = followers;
    this.nanoClock = nanoClock;
    this.startedNanos = nanoClock.getAsLong();
  }

  void count(int entryBytes) {
    entries++;
    bytes += entryBytes + ENTRY_BYTES;
  }

  /**
   * Returns whether a snapshot is due at a position, given the last. A large store waits for as
   * much log, so that copying it costs no more than the log does.
   */
  boolean isDue(long position, long lastPosition, long lastBytes) {
    return bytes >= Math.max(MIN_LOG_BYTES, lastBytes)
        || (entries >= maxEntries && !isFollowerCatchingUp(position, lastPosition));
  }

  void restart() {
    entries = 0;
    bytes = 0;
    startedNanos = nanoClock.getAsLong();
  }

  /** It must get past the last snapshot, and then through the log that has piled up meanwhile. */
  private boolean isFollowerCatchingUp(long position, long lastPosition) {
    long behind = Math.max(lastPosition, position - MAX_LAG_ENTRIES);
    long recentMillis =
        Math.min(SILENCE_MILLIS, NANOSECONDS.toMillis(nanoClock.getAsLong() - startedNanos));
    return followers.get().stream()
        .anyMatch(follower -> follower.committed <= behind && follower.silentMillis < recentMillis);
  }
}
