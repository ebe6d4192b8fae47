package io.qcc.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;

/** The PEM files of a certificate for loopback that is its own authority. */
record SelfSigned(Path certificate, Path key) {
  private static final String PASSWORD = "only-for-this-test";

  static SelfSigned in(Path folder) throws Exception {
    Path file = folder.resolve("keys.p12");
    ProcessBuilder keytool =
        new ProcessBuilder(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    keytool
        .command()
        .addAll(
            List.of(
                "-genkeypair -keyalg EC -alias a -dname CN=a -ext san=ip:127.0.0.1".split(" ")));
    keytool.command().addAll(List.of("-storepass", PASSWORD, "-keystore", file.toString()));
    assertThat(keytool.start().waitFor()).isZero();
    KeyStore keys = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
    return new SelfSigned(
        write(folder.resolve("a.crt"), "CERTIFICATE", keys.getCertificate("a").getEncoded()),
        write(
            folder.resolve("a.key"),
            "PRIVATE KEY",
            keys.getKey("a", PASSWORD.toCharArray()).getEncoded()));
  }

  List<String> flags() {
    return List.of("--tls-cert=" + certificate, "--tls-key=" + key, "--tls-ca=" + certificate);
  }

  String properties() {
    return ";tlsCert=" + certificate + ";tlsKey=" + key + ";tlsCa=" + certificate;
  }

  private static Path write(Path file, String label, byte[] content) throws Exception {
    String body = Base64.getMimeEncoder().encodeToString(content);
    return Files.writeString(
        file, "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n");
  }
}
