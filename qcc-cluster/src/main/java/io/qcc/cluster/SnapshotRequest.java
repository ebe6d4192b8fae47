package io.qcc.cluster;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/** A client's request that every member take a snapshot. Confined to the caller's thread. */
final class SnapshotRequest {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long ANSWER_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Router router;
  private final long deadline;

  /** The position that the snapshots must reach. At -1 an entry asks for nothing. */
  private long needed = -1;

  SnapshotRequest(Router router, long deadline) {
    this.router = router;
    this.deadline = deadline;
  }

  /**
   * The first entry marks a position after every acknowledged call, and the next asks for snapshots
   * past it. That one is repeated, since a node ignores it while it writes an earlier snapshot.
   */
  void run() {
    List<String> lacking = List.of();
    while (true) {
      Router.Leader leader = router.findLeader(deadline, () -> {});
      if (leader == null) {
        throw unavailable(lacking);
      }
      CompletableFuture<ByteString> attempt =
          leader.link().write(Wire.of(Wire.TAKE_SNAPSHOT, needed), NodeLink.newCallId());
      ByteString reply = router.await(leader.link(), attempt, deadline, () -> {});
      if (reply != null && needed < 0) {
        needed = Wire.number(reply, 0);
      } else if (reply != null) {
        Threads.sleep(POLL_NANOS);
        lacking =
            leader.info().members().stream()
                .filter(member -> !hasSnapshot(member))
                .map(NodeInfo.Member::id)
                .toList();
        if (lacking.isEmpty()) {
          return;
        }
      }
    }
  }

  private ClusterUnavailableException unavailable(List<String> lacking) {
    // Once the request is in the log, each member takes its snapshot when it gets that far.
    boolean mayBeLogged = needed >= 0;
    return lacking.isEmpty()
        ? router.unavailable(mayBeLogged)
        : router.unavailable("No snapshot has been taken by " + String.join(", ", lacking), true);
  }

  private boolean hasSnapshot(NodeInfo.Member member) {
    CompletableFuture<NodeInfo> info = router.links.to(member.address()).info();
    Threads.await(Threads.endOf(info), ANSWER_NANOS);
    return Threads.hasSucceeded(info) && Threads.resultOf(info).snapshotPosition() >= needed;
  }
}
