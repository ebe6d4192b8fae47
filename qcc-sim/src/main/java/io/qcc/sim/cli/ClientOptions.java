package io.qcc.sim.cli;

import io.qcc.cluster.ClusterClient;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The arguments by which a command reaches a cluster. */
final class ClientOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec = CommandSpec.create();

  @Parameters(index = "0", paramLabel = Clusters.ADDRESS, description = "Some or all of the nodes.")
  String address = "";

  @Option(
      names = "--timeout",
      paramLabel = "S",
      converter = Range.Seconds.class,
      description = "Give up after this many seconds.")
  @Nullable Double timeoutSeconds;

  @Mixin TlsOptions tls = new TlsOptions();

  ClusterClient connect() {
    return Clusters.connect(spec.commandLine(), address, tls, timeoutSeconds);
  }
}
