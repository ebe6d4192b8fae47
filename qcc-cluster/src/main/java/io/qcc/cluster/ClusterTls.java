package io.qcc.cluster;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.grpc.GrpcConfigKeys;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.security.TlsConf;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslProvider;

/**
 * The certificates for mutual TLS. Whoever holds one that the authority has signed is fully
 * trusted, as a client and as a node, so give each cluster an authority of its own. Immutable.
 */
public final class ClusterTls {
  private final Path certificate;
  private final Path key;
  private final Path authority;

  private ClusterTls(Path certificate, Path key, Path authority) {
    this.certificate = certificate;
    this.key = key;
    this.authority = authority;
  }

  /**
   * {@return the certificates in some PEM files}
   *
   * @param certificate this party's chain. A node's must name the host of its address
   * @param key its private key, as PKCS #8 with no password
   * @param authority the certificates that are trusted to sign the other parties'
   * @throws IllegalArgumentException if a file cannot be read
   */
  public static ClusterTls fromPem(Path certificate, Path key, Path authority) {
    for (Path file : List.of(certificate, key, authority)) {
      if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
        throw new IllegalArgumentException("Cannot read the PEM file " + file);
      }
    }
    return new ClusterTls(certificate, key, authority);
  }

  void addTo(Parameters parameters) {
    GrpcConfigKeys.TLS.setConf(
        parameters,
        GrpcTlsConfig.newBuilder()
            .setKeyCertificates(new TlsConf.CertificatesConf(certificate.toFile()))
            .setPrivateKey(new TlsConf.PrivateKeyConf(key.toFile()))
            .setTrustCertificates(new TlsConf.CertificatesConf(authority.toFile()))
            .setMutualTls(true)
            .setSslProvider(SslProvider.JDK)
            .build());
  }
}
