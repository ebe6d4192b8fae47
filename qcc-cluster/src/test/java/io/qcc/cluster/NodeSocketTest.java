package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Store;
import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class NodeSocketTest {
  private static final ClientSession.Limits LIMITS =
      new ClientSession.Limits(1 << 20, ClientSession.Limits.NO_TIMEOUT);

  @TempDir Path root;

  @Test
  void aNodesOwnCopyCanBeReadAndBackedUpButNotChanged() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().connect()) {
      cluster.start("n1", ClusterNode.Builder::socket);
      client.execute("create table notes (n integer primary key)");
      client.execute("insert into notes values (7)");
      Path store = cluster.folder("n1").resolve("store");

      try (ClientSession attached = AttachedSession.attach(store).orElseThrow()) {
        try (ClientSession.Reply reply = attached.execute("select n from notes", LIMITS)) {
          assertThat(reply.next()).containsExactly(7L);
        }
        assertThatThrownBy(() -> attached.execute("delete from notes", LIMITS))
            .hasMessageContaining("send it to the cluster");
        attached.backUp(root.resolve("copy"));
      }

      assertThat(Store.check(root.resolve("copy"))).isPositive();
      cluster.stop("n1");
      assertThat(store.resolve("qcc.sock")).doesNotExist();
    }
  }
}
