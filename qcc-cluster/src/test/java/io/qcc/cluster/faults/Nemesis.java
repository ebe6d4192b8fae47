package io.qcc.cluster.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.cluster.ClusterClient;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Causes faults and ends them. Calls and reads must succeed after each, and during each that leaves
 * a majority. A fault lasts until they have, and not for a time.
 */
final class Nemesis {
  private static final int PROGRESS = 10;

  /** These entries all fit in the queue of a store, so Ratis does not wait for it. */
  private static final int BACKLOG = 30;

  /** This is longer than Ratis remembers a request. */
  private static final Duration SILENCE = Duration.ofSeconds(4);

  enum Fault {
    KILL_LEADER,
    PAUSE_LEADER,
    ISOLATE_LEADER,
    CUT_ONE_LINK,
    CUT_ALL_LINKS,
    LOSE_REPLIES,
    KILL_ALL,
    WIPE_FOLLOWER,
    REPLACE_LEADER,
    KILL_FOLLOWER,
    PAUSE_FOLLOWER,
    ISOLATE_FOLLOWER
  }

  private final ProcessCluster cluster;
  private final Clients clients;
  private final Random random;
  private final Duration lag;

  /**
   * @param lag how long a follower is held back, unless it answers a read before then
   */
  Nemesis(ProcessCluster cluster, Clients clients, Random random, Duration lag) {
    this.lag = lag;
    this.cluster = cluster;
    this.clients = clients;
    this.random = random;
  }

  void cause(Fault fault) throws IOException, InterruptedException {
    long start = System.nanoTime();
    String leader = cluster.leader();
    List<String> others = cluster.members().stream().filter(id -> !id.equals(leader)).toList();
    String follower = others.get(random.nextInt(others.size()));
    System.out.printf(
        "%s at %d ms, with leader %s and follower %s%n",
        fault, start / 1_000_000, leader, follower);
    switch (fault) {
      case KILL_LEADER -> kill(leader);
      case KILL_FOLLOWER -> kill(follower);
      case PAUSE_LEADER -> pause(leader);
      case PAUSE_FOLLOWER -> pause(follower);
      case ISOLATE_LEADER -> isolate(leader);
      case ISOLATE_FOLLOWER -> isolate(follower);
      case CUT_ONE_LINK -> cut(leader, follower);
      case CUT_ALL_LINKS -> cutAll();
      case LOSE_REPLIES -> loseReplies();
      case KILL_ALL -> killAll();
      case WIPE_FOLLOWER -> wipe(follower, others.get(1 - others.indexOf(follower)));
      case REPLACE_LEADER -> replace(leader);
    }
    clients.awaitProgress(PROGRESS);
    clients.retryFromFreshClient();
    System.out.println("  It took " + (System.nanoTime() - start) / 1_000_000 + " ms");
  }

  /** Has a new node sent a snapshot, and holds that up in the middle while the others go on. */
  void sendSnapshot(long bytes) throws IOException {
    System.out.println("A snapshot of " + bytes + " bytes");
    long rows = (bytes + Padding.ROW_BYTES - 1) / Padding.ROW_BYTES;
    AtomicLong stored = new AtomicLong();
    cluster.persist(
        "the rows are stored",
        client -> {
          for (long row = stored.get(); row < rows; row = stored.incrementAndGet()) {
            client.call(Padding.call(row).withRequestId("pad " + row));
          }
        });
    clients.awaitProgress(4 * NodeMain.SNAPSHOT_EVERY);
    String spare = startSpare();
    long before = cluster.network.bytesSentTo(spare);
    CompletableFuture<Void> added =
        CompletableFuture.runAsync(() -> cluster.add(spare), Clients::spawn);
    cluster.await(
        "the snapshot is under way",
        () -> added.isDone() || cluster.network.bytesSentTo(spare) - before > bytes / 4);
    cluster.isolate(spare);
    clients.awaitProgress(PROGRESS);
    cluster.network.heal();
    added.join();
    cluster.awaitDigests();
    assertThat(cluster.network.bytesSentTo(spare) - before).as("bytes sent").isGreaterThan(bytes);
    cluster.remove(cluster.leader());
    clients.awaitProgress(PROGRESS);
  }

  private void kill(String id) throws IOException {
    cluster.kill(List.of(id));
    clients.awaitProgress(PROGRESS);
    cluster.start(List.of(id));
  }

  private void killAll() throws IOException {
    cluster.kill(cluster.members());
    clients.awaitUnavailable();
    cluster.start(cluster.members());
  }

  private void pause(String id) throws IOException, InterruptedException {
    cluster.signal(id, "STOP");
    clients.awaitProgress(PROGRESS);
    cluster.signal(id, "CONT");
  }

  private void cut(String one, String other) {
    cluster.network.cut(one, other);
    clients.awaitProgress(4 * PROGRESS);
    cluster.network.heal();
  }

  private void isolate(String id) {
    cluster.isolate(id);
    cluster.await("the proxy holds traffic back", cluster.network::isHolding);
    clients.awaitProgress(PROGRESS);
    cluster.network.heal();
  }

  private void cutAll() {
    cluster.members().forEach(cluster::isolate);
    clients.awaitUnavailable();
    cluster.network.heal();
  }

  /** A call commits, and its client must send it again long afterwards. */
  private void loseReplies() throws IOException, InterruptedException {
    try (ClusterClient client = cluster.client().timeout(Duration.ofMinutes(2)).connect()) {
      boolean wasLost = false;
      // A client that is slow to send asks for the leader first, and then that reply is lost.
      while (!wasLost) {
        cluster.await("a call succeeds", () -> clients.send(client, clients.newCall()));
        Transaction call = clients.newCall();
        CompletableFuture<Boolean> answered;
        try (Closeable silence = cluster.network.dropReplies()) {
          answered = clients.sendAsync(client, call);
          Thread.sleep(SILENCE.toMillis() / 4);
          wasLost =
              cluster.ask(
                  "the journal is read", other -> Optional.of(Registers.isCommitted(other, call)));
          Thread.sleep(wasLost ? SILENCE.toMillis() : 0);
        }
        assertThat(answered.join()).as("the retried call succeeds").isTrue();
      }
    }
  }

  /**
   * A node that has lost its disk has forgotten its votes, so it comes back as a new member.
   *
   * <p>Meanwhile the other follower is read while it lags. The last entry is then the change of
   * members, which Ratis applies at once, though acknowledged calls before it have not run.
   */
  private void wipe(String id, String lagging) throws IOException {
    cluster.kill(List.of(id));
    cluster.wipe(id);
    clients.awaitProgress(PROGRESS);
    try (Closeable quiet = clients.holdCalls();
        ClusterClient writer = cluster.client().connect();
        ClusterClient reader = cluster.client().readFromFollowers().connect()) {
      // A client reads only from a follower that it has heard from.
      cluster.await("a read succeeds", () -> clients.send(reader, clients.newQuery()));
      CompletableFuture<Boolean> read;
      try (Closeable brake = cluster.brake(lagging)) {
        for (int i = 0; i < BACKLOG; i++) {
          clients.send(writer, clients.newCall());
        }
        cluster.remove(id);
        read = clients.sendAsync(reader, clients.newQuery());
        read.copy().completeOnTimeout(false, lag.toMillis(), TimeUnit.MILLISECONDS).join();
      }
      read.join();
    }
    cluster.start(List.of(id));
    cluster.add(id);
  }

  private void replace(String id) throws IOException {
    cluster.add(startSpare());
    clients.awaitProgress(PROGRESS);
    cluster.remove(id);
  }

  private String startSpare() throws IOException {
    String spare = cluster.spare();
    cluster.wipe(spare);
    cluster.start(List.of(spare));
    return spare;
  }
}
