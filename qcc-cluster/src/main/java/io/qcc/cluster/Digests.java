package io.qcc.cluster;

import io.qcc.store.Snapshot;
import java.nio.charset.StandardCharsets;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.ratis.protocol.Message;

/**
 * Digests a node's rows where the log says to, and compares that with the other members' digests.
 * Neither holds up the entries that follow. Thread-safe.
 */
final class Digests implements AutoCloseable {
  private static final int KEPT = 64;

  /** Each pins a snapshot, so a node that has more to do leaves a digest out. */
  private static final int MAX_WAITING = 8;

  private static final long COMPARE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final String id;
  private final NodeLinks links;
  private final Consumer<String> onDivergence;
  private final ExecutorService digester = Threads.boundedPool("qcc-node-digest", 1, MAX_WAITING);
  private final ExecutorService comparer = Threads.boundedPool("qcc-node-compare", 1, MAX_WAITING);

  /** Digests by position. One that is left out is empty. Guarded by this object. */
  private final NavigableMap<Long, CompletableFuture<String>> recent = new TreeMap<>();

  /** The last position at which every member was seen to agree. Only the comparer writes it. */
  private volatile long agreed = -1;

  Digests(String id, NodeLinks links, Consumer<String> onDivergence) {
    this.id = id;
    this.links = links;
    this.onDivergence = onDivergence;
  }

  /** Digests a snapshot, and closes it. */
  void take(long position, Snapshot snapshot, List<NodeInfo.Member> members) {
    CompletableFuture<String> digest = new CompletableFuture<>();
    synchronized (this) {
      recent.put(position, digest);
      if (recent.size() > KEPT) {
        recent.pollFirstEntry();
      }
    }
    try {
      digester.execute(() -> digest(position, snapshot, members, digest));
    } catch (RejectedExecutionException e) {
      snapshot.close();
      digest.complete("");
    }
  }

  /** Returns whether every member has given this node's digest, at a position or a later one. */
  boolean haveAllAgreedSince(long position) {
    return agreed >= position;
  }

  /** Answers a question about a position, given one up to which all digests have been started. */
  synchronized Message at(long position, long reached) {
    CompletableFuture<String> digest = recent.get(position);
    if (digest == null) {
      return Wire.of(position > reached ? Wire.TRY_AGAIN : Wire.OK);
    }
    return digest.isDone()
        ? Wire.of(Wire.OK, Threads.resultOf(digest).getBytes(StandardCharsets.UTF_8))
        : Wire.of(Wire.TRY_AGAIN);
  }

  @Override
  public void close() {
    digester.shutdown();
    comparer.shutdown();
  }

  private void digest(
      long position,
      Snapshot snapshot,
      List<NodeInfo.Member> members,
      CompletableFuture<String> digest) {
    try (snapshot) {
      // After a restart the store can be ahead of the entry.
      if (snapshot.appliedPosition() <= position) {
        String own = snapshot.digest();
        digest.complete(own);
        comparer.execute(() -> compare(position, own, members));
      }
    } catch (RuntimeException e) {
      // The store has closed or failed, which the next entry finds, or comparisons are behind.
    } finally {
      digest.complete("");
    }
  }

  private void compare(long position, String own, List<NodeInfo.Member> members) {
    List<NodeInfo.Member> others = members.stream().filter(m -> !m.id().equals(id)).toList();
    Collection<String> theirs =
        DigestPoll.gather(links, others, position, System.nanoTime() + COMPARE_NANOS).values();
    if (Collections.frequency(theirs, own) == others.size()) {
      agreed = position;
    }
    theirs.stream()
        .filter(d -> !d.equals(own) && Collections.frequency(theirs, d) > members.size() / 2)
        .findAny()
        .ifPresent(
            majority ->
                onDivergence.accept(
                    "Node %s has diverged: at position %d its digest is %s, and the majority's is %s."
                            .formatted(id, position, own, majority)
                        + " Look for a procedure that is not deterministic, and replace the node"));
  }
}
