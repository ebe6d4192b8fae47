package io.qcc.sim.cli;

import io.qcc.cluster.ClusterTls;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options for mutual TLS, which nodes and clients share. */
final class TlsOptions {
  @Option(names = "--tls-cert", paramLabel = "PEM", description = "TLS: the certificate to show.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "PEM", description = "TLS: its private key.")
  @Nullable Path key;

  @Option(names = "--tls-ca", paramLabel = "PEM", description = "TLS: the authority to trust.")
  @Nullable Path authority;

  boolean isGiven() {
    return certificate != null || key != null || authority != null;
  }

  Optional<ClusterTls> read(CommandLine command) {
    if (!isGiven()) {
      return Optional.empty();
    } else if (certificate == null || key == null || authority == null) {
      throw new ParameterException(
          command, "Give all of --tls-cert, --tls-key and --tls-ca, or none");
    }
    return Optional.of(ClusterTls.fromPem(certificate, key, authority));
  }
}
