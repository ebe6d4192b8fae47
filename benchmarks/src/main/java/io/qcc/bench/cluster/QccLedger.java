package io.qcc.bench.cluster;

import io.qcc.cluster.ClusterClient;
import io.qcc.cluster.ClusterStatus;
import io.qcc.sim.workload.Transfers;
import io.qcc.store.ProcedureCall;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** New tables on a cluster of QCC, through one client that all callers share. */
final class QccLedger implements Ledger {
  private static final Duration WATCHDOG = Duration.ofMinutes(1);

  private final ClusterClient client;
  private final int accounts;

  QccLedger(NodeProcesses nodes, int accounts) {
    this.accounts = accounts;
    client = ClusterClient.builder(List.copyOf(nodes.peers.values())).timeout(WATCHDOG).connect();
    client.execute("drop table if exists accounts");
    client.execute("drop table if exists transfers");
    client.execute("create table accounts (id bigint primary key, balance bigint)");
    client.execute("create table transfers (source bigint, target bigint, amount bigint)");
    client.execute(
        IntStream.range(0, accounts)
            .mapToObj(id -> "(" + id + ", " + Transfers.OPENING_BALANCE + ")")
            .collect(Collectors.joining(", ", "insert into accounts values ", "")));
  }

  @Override
  public void transfer(int caller) {
    client.call(randomCall());
  }

  CompletableFuture<?> transferAsync() {
    return client.callAsync(randomCall());
  }

  @Override
  public List<long[]> query(String sql) {
    return client.query(sql).toList().stream()
        .map(row -> row.stream().mapToLong(n -> ((Number) Objects.requireNonNull(n)).longValue()))
        .map(row -> row.toArray())
        .toList();
  }

  @Override
  public int accounts() {
    return accounts;
  }

  @Override
  public void validate(long acknowledged) throws Exception {
    Ledger.super.validate(acknowledged);
    List<ClusterStatus.Node> nodes = awaitAll();
    if (nodes.stream().map(ClusterStatus.Node::digest).distinct().count() != 1) {
      throw new IllegalStateException("Invalid result: the digests differ in " + nodes);
    }
  }

  /** Waits until every node has caught up, and returns the leader's id. */
  String awaitLeader() {
    return awaitAll().stream()
        .filter(node -> node.role() == ClusterStatus.Role.LEADER)
        .findFirst()
        .orElseThrow()
        .id();
  }

  @Override
  public void close() {
    client.close();
  }

  private List<ClusterStatus.Node> awaitAll() {
    long start = System.nanoTime();
    while (true) {
      List<ClusterStatus.Node> nodes = client.status().nodes();
      if (nodes.stream().noneMatch(node -> node.role() == ClusterStatus.Role.DOWN)) {
        return nodes;
      } else if (System.nanoTime() - start > WATCHDOG.toNanos()) {
        throw new IllegalStateException("A node is down in " + nodes);
      }
    }
  }

  private ProcedureCall randomCall() {
    return ProcedureCall.of("transfer", 1, randomAccount(), randomAccount(), randomAmount());
  }
}
