package io.qcc.cluster;

import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/** Finds the leader for a client, and waits for single attempts. Thread-safe. */
final class Router implements AutoCloseable {
  static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(40);
  private static final long QUIET_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
  private static final long SILENT_NANOS = TimeUnit.MILLISECONDS.toNanos(1_500);

  /** A node, what it has said, and when by the local clock. */
  record Leader(NodeLink link, NodeInfo info, long heardNanos) {
    /** Returns the time by its clock, so that the client's own need not be right. */
    Instant now() {
      return Instant.ofEpochMilli(info.clockMillis()).plusNanos(System.nanoTime() - heardNanos);
    }
  }

  final NodeLinks links;
  private final List<String> seeds;
  private final Duration timeout;
  private final AtomicInteger turn = new AtomicInteger();

  // These are hints, which any thread may overwrite.
  private volatile List<NodeInfo.Member> members = List.of();
  private volatile @Nullable Leader leader;
  private volatile long answeredNanos;
  private volatile @Nullable Throwable lastFailure;

  private volatile boolean closed;

  Router(List<String> seeds, @Nullable ClusterTls tls, Duration timeout) {
    this.links = new NodeLinks(tls, timeout);
    this.seeds = seeds;
    this.timeout = timeout;
  }

  long newDeadline() {
    return System.nanoTime() + timeout.toNanos();
  }

  boolean isOver(long deadline) {
    return closed || Threads.isPast(deadline);
  }

  /**
   * Returns a node that has lately acted as the leader, or null at the deadline. Writes go only to
   * such a node, so while there is none it is known that they have not been applied.
   *
   * @param meanwhile is run now and then during the wait
   */
  @Nullable Leader leader(long deadline, Runnable meanwhile) {
    Leader known = leader;
    return known != null && !Threads.isPast(answeredNanos + QUIET_NANOS)
        ? known
        : findLeader(deadline, meanwhile);
  }

  /** Asks every node that it knows of, until one says that it leads. */
  @Nullable Leader findLeader(long deadline, Runnable meanwhile) {
    BlockingQueue<Leader> found = new LinkedBlockingQueue<>();
    CountDownLatch any = new CountDownLatch(1);
    Map<String, CompletableFuture<?>> asked = new HashMap<>();
    while (!isOver(deadline)) {
      asked.values().removeIf(CompletableFuture::isDone);
      Stream.concat(seeds.stream(), members.stream().map(NodeInfo.Member::address))
          .forEach(address -> asked.computeIfAbsent(address, key -> probe(key, found, any)));
      if (Threads.await(any, POLL_NANOS)) {
        Leader first = found.remove();
        answeredNanos = first.heardNanos;
        leader = first;
        lastFailure = null;
        return first;
      }
      meanwhile.run();
    }
    return null;
  }

  /**
   * Returns each follower in turn, or else the leader. One that has not been seen in the leader's
   * term is left out, since it could take its read index from an earlier leader.
   */
  NodeLink nextFollower(Leader current) {
    List<NodeLink> others =
        current.info.members().stream()
            .filter(member -> !member.id().equals(current.info.id()))
            .map(member -> links.to(member.address()))
            .filter(link -> link.term() >= current.info.term())
            .toList();
    return others.isEmpty()
        ? current.link
        : others.get(Math.floorMod(turn.getAndIncrement(), others.size()));
  }

  /**
   * Returns the reply to an attempt, or null if another is needed. A request may take long, so it
   * is given up before the deadline only if its node is silent, or has ceased to lead.
   */
  @Nullable ByteString await(
      NodeLink link, CompletableFuture<ByteString> attempt, long deadline, Runnable meanwhile) {
    CountDownLatch ended = Threads.endOf(attempt);
    long heard = System.nanoTime();
    boolean mustLead = isLeader(link);
    CompletableFuture<NodeInfo> ping = null;
    while (!Threads.await(ended, POLL_NANOS)) {
      meanwhile.run();
      if (ping != null && Threads.hasSucceeded(ping)) {
        if (mustLead && !Threads.resultOf(ping).isLeader()) {
          return failed(link, new IOException(link.address() + " has lost its quorum"));
        }
        heard = System.nanoTime();
        ping = null;
      } else if (ping == null && Threads.isPast(heard + QUIET_NANOS)) {
        ping = link.info();
      }
      if (isOver(deadline) || Threads.isPast(heard + SILENT_NANOS)) {
        return failed(link, new IOException(link.address() + " has not answered"));
      }
    }
    try {
      ByteString reply = Threads.resultOf(attempt);
      if (Wire.kind(reply) == Wire.TRY_AGAIN) {
        return failed(link, new IOException(link.address() + " is too busy, or is catching up"));
      }
      answeredNanos = isLeader(link) ? System.nanoTime() : answeredNanos;
      return reply;
    } catch (CompletionException e) {
      return failed(link, Threads.unwrap(e));
    }
  }

  /** Returns a read that succeeds only if the leader still led when it began. */
  CompletableFuture<ByteString> read(Leader current, NodeLink link, Message query) {
    CompletableFuture<ByteString> reply = link.read(query);
    return TermCheck.start(links, current)
        .thenCompose(
            isCurrent -> {
              if (isCurrent) {
                return reply;
              }
              leader = null;
              return CompletableFuture.failedFuture(
                  new IOException("No majority confirms the leader " + current.info.id()));
            });
  }

  /** Returns the members as some node has last told them, which may be none. */
  List<NodeInfo.Member> members() {
    return members;
  }

  /** Notes why an attempt has failed, and pauses so that retries do not spin. */
  @Nullable ByteString failed(NodeLink link, Throwable why) {
    lastFailure = why;
    if (isLeader(link)) {
      leader = null;
    }
    Threads.sleep(POLL_NANOS / 4);
    return null;
  }

  ClusterUnavailableException unavailable(boolean outcomeUnknown) {
    return unavailable("No leader with a quorum has answered", outcomeUnknown);
  }

  ClusterUnavailableException unavailable(String what, boolean outcomeUnknown) {
    String why =
        closed
            ? "The client was closed"
            : what + " within " + timeout.toMillis() + " ms at " + String.join(",", seeds);
    return new ClusterUnavailableException(why, outcomeUnknown, lastFailure);
  }

  @Override
  public void close() {
    closed = true;
    links.close();
  }

  private boolean isLeader(NodeLink link) {
    Leader known = leader;
    return known != null && known.link.equals(link);
  }

  private CompletableFuture<?> probe(
      String address, BlockingQueue<Leader> found, CountDownLatch any) {
    NodeLink link = links.to(address);
    return link.info()
        .whenComplete(
            (info, failure) -> {
              if (failure != null) {
                lastFailure = Threads.unwrap(failure);
                return;
              }
              members = info.members().isEmpty() ? members : info.members();
              if (info.isLeader()) {
                found.add(new Leader(link, info, System.nanoTime()));
                any.countDown();
              }
            });
  }
}
