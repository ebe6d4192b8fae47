package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.cluster.ClusterStatus.Role;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Snapshot;
import io.qcc.store.failure.CallFailedException;
import io.qcc.testing.CommonPool;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import org.apache.ratis.protocol.Message;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** These share a healthy cluster of three. */
class ClusterClientTest {
  private static LocalCluster cluster;
  private static ClusterClient client;

  @BeforeAll
  static void start(@TempDir Path root) throws IOException {
    cluster = new LocalCluster(root, 3);
    Procedures procedures =
        Procedures.none()
            .with("next", 1, new Counter(1))
            .with("long", 1, Counter.of(call -> "x".repeat(200_000)))
            .with("dice", 1, Counter.of(call -> List.of(call.time(), call.random().nextLong())));
    cluster.startAll(node -> node.procedures(procedures));
    client = cluster.client().readFromFollowers().connect();
    client.execute(Counter.TABLE);
  }

  @AfterAll
  static void stop() {
    client.close();
    cluster.close();
  }

  @Test
  void callsAreBatchedAndKeepTheirOrder() {
    long before = client.status().nodes().get(0).position();
    List<CompletableFuture<Object>> calls =
        IntStream.range(0, 10_000).mapToObj(i -> client.callAsync(Counter.next(1))).toList();

    for (int i = 0; i < calls.size(); i++) {
      assertThat(calls.get(i).join()).isEqualTo(i + 1L);
    }
    assertThat(client.status().nodes().get(0).position() - before).isLessThan(5_000);
  }

  @Test
  void callsWithLargeResultsGoInSmallBatches() {
    try (ClusterClient other = cluster.client().connect()) {
      List<CompletableFuture<Object>> calls =
          IntStream.range(0, 100)
              .mapToObj(i -> other.callAsync(ProcedureCall.of("long", 1, 8)))
              .toList();

      assertThat(calls.stream().map(call -> ((String) call.join()).length())).containsOnly(200_000);
    }
  }

  @Test
  void aLoneNullIsOneParameter() {
    Object[] none = null; // This is what a literal null becomes.
    String sql = "select cast(? as integer) is null";

    assertThat(client.query(sql, none).toList()).containsExactly(List.of(true));
    assertThat(client.queryAsync(sql, none).join().toList()).containsExactly(List.of(true));
    assertThat(client.execute(sql, none).toList()).containsExactly(List.of(true));
    assertThat(ProcedureCall.of("next", 1, none).bytes())
        .isEqualTo(ProcedureCall.of("next", 1, (Object) null).bytes());
  }

  @Test
  void aFollowerSeesEachAcknowledgedCall() {
    for (int i = 0; i < 20; i++) {
      Object count = client.call(Counter.next(2));
      assertThat(client.queryAsync("select n from counters where id = ?", 2).join().toList())
          .containsExactly(List.of(count));
    }
  }

  @Test
  void aRequestIdGetsTheFirstAnswerFromAnyClient() {
    ProcedureCall roll = ProcedureCall.of("dice", 1, 3).withRequestId("roll");
    try (ClusterClient other = cluster.client().connect()) {
      assertThat(other.call(roll))
          .isEqualTo(client.call(roll))
          .isNotEqualTo(client.call(ProcedureCall.of("dice", 1, 3)));
    }
  }

  @Test
  void aChangeThatIsQueriedOrExplainedIsToldWhatToDo() {
    assertThatThrownBy(() -> client.execute("explain update counters set n = 0"))
        .hasMessageContaining("explain a SELECT")
        .isInstanceOfSatisfying(
            CallFailedException.class, e -> assertThat(e.sqlState()).isEqualTo("0A000"));
    assertThatThrownBy(() -> client.query("update counters set n = 0"))
        .hasMessageContaining("use execute")
        .isInstanceOfSatisfying(
            CallFailedException.class, e -> assertThat(e.sqlState()).isEqualTo("25006"));
    assertThat(client.execute("explain select n from counters").toList()).isNotEmpty();
  }

  @Test
  void executeReadsQueriesAndLogsTheRest() {
    client.execute("/* not a query */ create table notes (text varchar, day date)");
    LocalDate day = LocalDate.of(2020, 2, 29);
    assertThat(client.execute("insert into notes values (?, ?)", "'; --", day).changedRows())
        .hasValue(1);

    assertThat(client.execute("select *, ? from notes where day = ?", BigDecimal.TEN, day).toList())
        .singleElement()
        .satisfies(row -> assertThat(row).startsWith("'; --", day));
    assertThatThrownBy(() -> client.query("delete from notes"))
        .isInstanceOf(CallFailedException.class);
    assertThatThrownBy(() -> client.execute("selec 1")).isInstanceOf(CallFailedException.class);
    assertThatThrownBy(() -> client.query("select ?", new Object()))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void anUnknownProcedureFailsItsCallAndStopsNoNode() {
    assertThatThrownBy(() -> client.call(ProcedureCall.of("next", 9)))
        .isInstanceOf(CallFailedException.class)
        .hasMessageContaining("next");
    LocalCluster.awaitAgreement(client, 3);
  }

  @Test
  void nonsenseIsRefusedBeforeTheLog() {
    String leader = Addresses.format(cluster.peers.get(LocalCluster.any(client, Role.LEADER)));
    try (NodeLinks links = new NodeLinks(null, Duration.ofMinutes(1))) {
      for (Message nonsense :
          List.of(Message.EMPTY, Wire.of((byte) 99), Wire.of(Wire.CALLS, -1, -1, -1, -1))) {
        assertThatThrownBy(() -> links.to(leader).write(nonsense, NodeLink.newCallId()).join())
            .hasMessageContaining("StateMachineException");
      }
    }
    LocalCluster.awaitAgreement(client, 3);
  }

  @Test
  void aReadIsRefusedOnceThereIsALaterTermOrOtherMembers() {
    List<String> seeds = cluster.peers.values().stream().map(Addresses::format).toList();
    try (Router router = new Router(seeds, null, Duration.ofMinutes(1))) {
      Router.Leader leader = router.findLeader(router.newDeadline(), () -> {});
      NodeInfo now = leader.info();
      List<NodeInfo.Member> alone =
          now.members().stream().filter(m -> m.id().equals(now.id())).toList();
      for (NodeInfo old :
          List.of(
              new NodeInfo(now.id(), now.term() - 1, true, false, 0, 0, 0, now.members()),
              new NodeInfo(now.id(), now.term(), true, false, 0, 0, 0, alone))) {
        Router.Leader deposed = new Router.Leader(leader.link(), old, 0);
        assertThatThrownBy(() -> router.read(deposed, leader.link(), Wire.of(Wire.QUERY)).join())
            .hasMessageContaining("No majority confirms");
      }
    }
  }

  @Test
  void aCallbackThatBlocksHoldsUpNoLaterCall() {
    CountDownLatch entered = new CountDownLatch(1);
    CountDownLatch released = new CountDownLatch(1);
    Thread caller = Thread.currentThread();
    do {
      client
          .callAsync(Counter.next(4))
          .thenRun(
              () -> {
                if (Thread.currentThread() != caller) {
                  entered.countDown();
                  Threads.await(released);
                }
              });
    } while (!Threads.await(entered, Router.POLL_NANOS));

    assertThat(client.callAsync(Counter.next(5)).join()).isEqualTo(1L);
    released.countDown();
  }

  @Test
  void aBlockingCallKeepsAnInterruptInAForkJoinPool() {
    assertThat(
            CompletableFuture.supplyAsync(
                    () -> {
                      Thread.currentThread().interrupt();
                      return List.of(client.call(Counter.next(6)), Thread.interrupted());
                    },
                    ForkJoinPool.commonPool())
                .join())
        .containsExactly(1L, true);
  }

  /** The followers share this JVM, and Ratis passes their appends through that pool. */
  @Test
  void blockingCallsMayFillTheCommonPool() throws Exception {
    assertThat(CommonPool.onEveryThread(() -> client.call(Counter.next(99))))
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  @Test
  void closingWaitsForAcceptedCallsAndRefusesNewOnes() {
    ClusterClient other = ClusterClient.builder(List.of(cluster.peers.get("n2"))).connect();
    CompletableFuture<Object> accepted = other.callAsync(Counter.next(7));
    other.close();
    other.close();

    assertThat(accepted.join()).isEqualTo(1L);
    assertThatThrownBy(() -> other.call(Counter.next(7))).hasMessageContaining("closed");
    assertThatThrownBy(() -> other.query("select 1")).hasMessageContaining("closed");
  }

  @Test
  void theStatusHasTheDigestOfEachLocalSnapshot() {
    LocalCluster.awaitAgreement(client, 3);
    for (ClusterStatus.Node node : client.status().nodes()) {
      assertThat(node.address()).isEqualTo(cluster.peers.get(node.id()));
      try (Snapshot snapshot = cluster.nodes.get(node.id()).snapshot()) {
        assertThat(snapshot.digest()).isEqualTo(node.digest());
      }
    }
  }

  @Test
  void aChangeOfMembersKeepsAnInterrupt() {
    Thread.currentThread().interrupt();
    assertThat(client.removeNode("absent")).isFalse();
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aMembersIdOrAddressCannotBeAddedAgain() {
    assertThatThrownBy(() -> client.addNode("n4", cluster.peers.get("n1")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("is a member");
  }
}
