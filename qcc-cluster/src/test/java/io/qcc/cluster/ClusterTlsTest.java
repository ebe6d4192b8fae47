package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.testing.Eventually;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class ClusterTlsTest {
  private static Certificates files;

  @TempDir Path root;

  @BeforeAll
  static void generate(@TempDir Path folder) throws Exception {
    files = new Certificates(folder);
    files.generate("ca", "EC", "-ext", "bc:c");
    files.generate("middle", "RSA", "-keysize", "2048", "-signer", "ca", "-ext", "bc:c");
    files.generate("chained", "EC", "-signer", "middle");
    files.generate("edwards", "Ed25519", "-signer", "ca");
    files.generate("serving", "EC", "-signer", "ca", "-ext", "eku=serverAuth");
    files.generate("expired", "EC", "-startdate", "-3d", "-validity", "1");
    files.generate("other", "EC");
  }

  @Test
  void onlyAHolderOfATrustedCertificateGetsInAndTheOthersAreToldWhy() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 2);
        ClusterClient client = cluster.client().tls(files.tls("edwards", "ca")).connect()) {
      cluster.start("n1", node -> node.tls(files.tls("chained", "ca")));
      cluster.start("n2", node -> node.tls(files.tls("middle", "ca")));
      client.execute("create table t (n integer)");

      assertRefused(cluster.client(), "if the client has none");
      assertRefused(cluster.client().tls(files.tls("other", "ca")), "refused this client's TLS");
      assertRefused(cluster.client().tls(files.tls("chained", "other")), "has not signed");
      assertThat(client.query("select * from t").toList()).isEmpty();
      LocalCluster.awaitAgreement(client, 2);
    }
  }

  @Test
  void aClientWithTlsIsToldOfANodeWithNone() throws IOException {
    try (LocalCluster cluster = new LocalCluster(root, 1)) {
      cluster.startAll(node -> node);

      assertRefused(cluster.client().tls(files.tls("chained", "ca")), "does not use TLS");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "chained, ca,    localhost, localhost found",
    "chained, other, 127.0.0.1, has not signed",
    "serving, ca,    127.0.0.1, cannot serve a node"
  })
  void aCertificateThatPeersWouldRefuseServesNoNode(
      String holder, String trusted, String host, String reason) throws IOException {
    // The port is held, so a node that got as far as binding would fail for another reason.
    try (ServerSocket held = new ServerSocket(0, 1, InetAddress.getByName(host))) {
      InetSocketAddress address = new InetSocketAddress(host, held.getLocalPort());
      ClusterNode.Builder node =
          ClusterNode.builder(root, "n1", Map.of("n1", address)).tls(files.tls(holder, trusted));

      assertThatIllegalArgumentException()
          .isThrownBy(node::start)
          .withMessageContainingAll(holder + ".crt", reason);
    }
    assertThat(root).isEmptyDirectory();
  }

  @ParameterizedTest
  @CsvSource({
    "absent.crt,  other.key,   ca.crt,    Cannot read",
    "other.key,   other.key,   ca.crt,    other.key holds no certificate",
    "other.crt,   other.crt,   ca.crt,    other.crt holds no private key",
    "other.crt,   other.key,   other.key, other.key holds no certificate",
    "other.crt,   ca.key,      ca.crt,    ca.key is not the key",
    "other.crt,   middle.key,  ca.crt,    middle.key is not the key",
    "expired.crt, expired.key, ca.crt,    expired.crt is valid only from"
  })
  void aWrongFileIsNamed(String certificate, String key, String authority, String message) {
    Path in = files.folder();

    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                ClusterTls.fromPem(in.resolve(certificate), in.resolve(key), in.resolve(authority)))
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"RSA", "EC", "ENCRYPTED"})
  void aKeyInAnotherFormIsToldHowToConvert(String form) throws IOException {
    String text = Files.readString(files.key("ca")).replace("PRIVATE KEY", form + " PRIVATE KEY");
    Path key = Files.writeString(root.resolve("old.key"), text);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> ClusterTls.fromPem(files.certificate("ca"), key, files.certificate("ca")))
        .withMessageContainingAll("old.key", "openssl pkcs8");
  }

  @Test
  void aDamagedOrHugeFileIsRefused() throws IOException {
    String whole = Files.readString(files.certificate("ca"));
    Path file = root.resolve("bad.crt");
    for (String text : new String[] {whole.substring(0, 100), whole + " ".repeat(1 << 20)}) {
      Files.writeString(file, text);

      assertThatIllegalArgumentException()
          .isThrownBy(() -> ClusterTls.fromPem(file, files.key("ca"), files.certificate("ca")))
          .withMessageContaining("bad.crt");
    }
  }

  @Test
  void theManualsCommandsMakeACertificateForANode() throws Exception {
    assumeTrue(shell("openssl version") == 0, "OpenSSL is not installed");
    String manual = Files.readString(Path.of("../docs/cli.md"));
    int start = manual.indexOf("openssl req");

    assertThat(shell(manual.substring(start, manual.indexOf("```", start)))).isZero();

    ClusterTls tls = new Certificates(root).tls("n1", "ca");
    try (LocalCluster cluster = new LocalCluster(root, 1);
        ClusterClient client = cluster.client().tls(tls).connect()) {
      cluster.startAll(node -> node.tls(tls));
      assertThat(client.query("select 1").toList()).hasSize(1);
    }
  }

  private int shell(String script) throws Exception {
    return new ProcessBuilder("sh", "-ec", script)
        .directory(root.toFile())
        .redirectErrorStream(true)
        .redirectOutput(root.resolve("shell.log").toFile())
        .start()
        .waitFor();
  }

  /** On a busy machine a time-out may pass before the first handshake ends, so they grow. */
  private static void assertRefused(ClusterClient.Builder wrong, String hint) {
    AtomicLong millis = new AtomicLong();
    Eventually.until(
        "a refusal says: " + hint,
        () -> {
          wrong.timeout(Duration.ofMillis(millis.addAndGet(300)));
          try (ClusterClient client = wrong.connect()) {
            ClusterUnavailableException refusal =
                catchThrowableOfType(
                    ClusterUnavailableException.class,
                    () -> client.execute("insert into t values (1)"));
            assertThat(refusal.isOutcomeUnknown()).isFalse();
            return refusal.getMessage().contains(hint);
          }
        });
  }
}
