package io.qcc.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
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
  private final Path certificateFile;
  private final Path authorityFile;
  private final List<X509Certificate> chain;
  private final PrivateKey key;
  private final List<X509Certificate> trusted;

  private ClusterTls(Path certificateFile, Path keyFile, Path authorityFile) {
    this.certificateFile = certificateFile;
    this.authorityFile = authorityFile;
    this.chain = PemFiles.certificates(certificateFile);
    this.key = PemFiles.privateKey(keyFile, chain.get(0).getPublicKey(), certificateFile);
    this.trusted = PemFiles.certificates(authorityFile);
  }

  /**
   * {@return the certificates in some PEM files} They are read now, and may have 1 MiB each.
   *
   * @param certificate this party's chain, with its own first. A node's must name the host of its
   *     address
   * @param key its private key for RSA, EC or EdDSA, as PKCS #8 with no password
   * @param authority the certificates that are trusted to sign the other parties'
   * @throws IllegalArgumentException if a file cannot be read or has another form, the key is not
   *     the certificate's, or that is not valid now
   */
  public static ClusterTls fromPem(Path certificate, Path key, Path authority) {
    ClusterTls tls = new ClusterTls(certificate, key, authority);
    X509Certificate own = tls.chain.get(0);
    try {
      own.checkValidity();
    } catch (CertificateException e) {
      throw new IllegalArgumentException(
          "The certificate in %s is valid only from %s to %s"
              .formatted(
                  certificate, own.getNotBefore().toInstant(), own.getNotAfter().toInstant()),
          e);
    }
    return tls;
  }

  /** Throws unless peers that trust the same authority would accept a node at this address. */
  void requireFitsNodeAt(InetSocketAddress address) {
    try {
      TrialHandshake.run(chain, key, trusted, address.getHostString());
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException(
          "The certificate in %s cannot serve a node: %s. It must lead to the authority in %s, name the host %s, and be for both servers and clients"
              .formatted(
                  certificateFile, TlsFailures.reasonOf(e), authorityFile, address.getHostString()),
          e);
    }
  }

  void addTo(Parameters parameters) {
    GrpcConfigKeys.TLS.setConf(
        parameters,
        GrpcTlsConfig.newBuilder()
            .setKeyCertificates(new TlsConf.CertificatesConf(chain))
            .setPrivateKey(new TlsConf.PrivateKeyConf(key))
            .setTrustCertificates(new TlsConf.CertificatesConf(trusted))
            .setMutualTls(true)
            .setSslProvider(SslProvider.JDK)
            .build());
  }
}
