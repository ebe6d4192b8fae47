package io.qcc.cluster.jdbc;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.jdbc.remote.RemoteStore;
import io.qcc.store.ProcedureCall;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ClientLeaseTest {
  @Test
  void aRequestThatNoLeaderHasSeenIsKnownToHaveChangedNothing() throws Exception {
    try (ServerSocket mute = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
        RemoteStore remote =
            new ClusterConnector()
                .connect(
                    "qcc://127.0.0.1:" + mute.getLocalPort(), Duration.ofMillis(100), List.of())) {
      ProcedureCall change = ProcedureCall.sql("delete from t");
      for (var answer : List.of(remote.query("select 1"), remote.call(change))) {
        assertThatThrownBy(answer.toCompletableFuture()::join)
            .cause()
            .hasFieldOrPropertyWithValue("SQLState", "08006");
      }
    }
  }
}
