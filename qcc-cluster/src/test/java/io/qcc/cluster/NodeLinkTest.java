package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.client.RaftClientRpc;
import org.apache.ratis.protocol.ClientId;
import org.junit.jupiter.api.Test;

class NodeLinkTest {
  private final AtomicLong connections = new AtomicLong();

  @Test
  void aNodeThatIsDownIsDialledAtMostTenTimesASecondForReads() {
    long start = System.nanoTime();
    try (NodeLink link = new NodeLink("127.0.0.1:1", ClientId.randomId(), this::brokenConnection)) {
      for (int i = 0; i < 1_000; i++) {
        assertThat(link.freshInfoUnlessDown()).isCompletedExceptionally();
      }
    }

    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    assertThat(connections.get()).isBetween(1L, 1 + millis / 100);
  }

  private RaftClientRpc brokenConnection() {
    connections.incrementAndGet();
    return (RaftClientRpc)
        Proxy.newProxyInstance(
            RaftClientRpc.class.getClassLoader(),
            new Class<?>[] {RaftClientRpc.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "equals" -> proxy == arguments[0];
                  case "sendRequestAsyncUnordered" ->
                      CompletableFuture.failedFuture(new IOException("down"));
                  default -> null;
                });
  }
}
