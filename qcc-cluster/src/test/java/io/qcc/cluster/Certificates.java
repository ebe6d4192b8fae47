package io.qcc.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** Makes NAME.crt and NAME.key in a folder, with the JDK's keytool. */
record Certificates(Path folder) {
  private static final String PASSWORD = "only-for-this-test";

  /** It is for 127.0.0.1, and is its own authority unless the options name a signer. */
  void generate(String name, String algorithm, String... options) throws Exception {
    Path file = folder.resolve("all.p12");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.add("-J-XX:TieredStopAtLevel=1");
    command.addAll(List.of("-genkeypair", "-keyalg", algorithm, "-alias", name));
    command.addAll(List.of("-dname", "CN=" + name, "-ext", "san=ip:127.0.0.1"));
    command.addAll(List.of("-keystore", file.toString(), "-storepass", PASSWORD));
    command.addAll(List.of(options));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();

    KeyStore keys = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    StringBuilder chain = new StringBuilder();
    for (Certificate each : keys.getCertificateChain(name)) {
      chain.append(pem("CERTIFICATE", each.getEncoded()));
    }
    Files.writeString(certificate(name), chain);
    Files.writeString(
        key(name), pem("PRIVATE KEY", keys.getKey(name, PASSWORD.toCharArray()).getEncoded()));
  }

  Path certificate(String name) {
    return folder.resolve(name + ".crt");
  }

  Path key(String name) {
    return folder.resolve(name + ".key");
  }

  ClusterTls tls(String holder, String trusted) {
    return ClusterTls.fromPem(certificate(holder), key(holder), certificate(trusted));
  }

  private static String pem(String label, byte[] content) {
    return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
        .formatted(label, Base64.getMimeEncoder().encodeToString(content));
  }
}
