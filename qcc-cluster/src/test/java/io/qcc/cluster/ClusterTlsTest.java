package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class ClusterTlsTest {
  private static final String PASSWORD = "only-for-this-test";

  @TempDir Path root;

  @Test
  void onlyAHolderOfATrustedCertificateGetsIn() throws Exception {
    generate("own");
    generate("other");
    ClusterTls right = tls("own", "own");
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().tls(right).connect()) {
      cluster.startAll(node -> node.tls(right));
      client.execute("create table t (n integer)");

      for (ClusterClient.Builder wrong :
          List.of(
              cluster.client(),
              cluster.client().tls(tls("other", "own")),
              cluster.client().tls(tls("own", "other")))) {
        try (ClusterClient refused = wrong.timeout(Duration.ofSeconds(2)).connect()) {
          assertThatThrownBy(() -> refused.execute("insert into t values (1)"))
              .isInstanceOfSatisfying(
                  ClusterUnavailableException.class,
                  e -> assertThat(e.isOutcomeUnknown()).isFalse());
        }
      }
      assertThat(client.query("select * from t").toList()).isEmpty();
      LocalCluster.awaitAgreement(client, 2);
    }
  }

  @Test
  void filesThatAreNoCertificatesAreRefused() throws IOException {
    Path junk = Files.writeString(root.resolve("junk.pem"), "junk");
    ClusterTls tls = ClusterTls.fromPem(junk, junk, junk);

    assertThatThrownBy(() -> ClusterTls.fromPem(junk, root.resolve("absent"), junk))
        .hasMessageContaining("absent");
    assertThatThrownBy(() -> new LocalCluster(root, 1).start("n1", node -> node.tls(tls)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("junk.pem");
  }

  private ClusterTls tls(String holder, String trusted) {
    return ClusterTls.fromPem(
        root.resolve(holder + ".crt"),
        root.resolve(holder + ".key"),
        root.resolve(trusted + ".crt"));
  }

  /** Makes a certificate for loopback that is its own authority. */
  private void generate(String name) throws Exception {
    Path file = root.resolve(name + ".p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-alias", name, "-dname", "CN=cluster"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass", PASSWORD));
    command.addAll(List.of("-keystore", file.toString()));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    writePem(name + ".crt", "CERTIFICATE", keys.getCertificate(name).getEncoded());
    writePem(name + ".key", "PRIVATE KEY", keys.getKey(name, PASSWORD.toCharArray()).getEncoded());
  }

  private void writePem(String name, String label, byte[] content) throws IOException {
    Files.writeString(
        root.resolve(name),
        "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
            .formatted(label, Base64.getMimeEncoder().encodeToString(content)));
  }
}
