package io.qcc.sim.cli;

import io.qcc.sim.client.Client;
import io.qcc.sim.client.FolderClient;
import io.qcc.sim.client.RaftClient;
import io.qcc.store.command.ClientSession.Limits;
import java.nio.file.Path;
import org.agrona.SystemUtil;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.TypeConversionException;

/** What {@code qcc query} and {@code qcc shell} share: the store, the limits and the format. */
final class SqlOptions {
  @Parameters(
      index = "0",
      paramLabel = "DB",
      description = "The store's folder, or " + Clusters.ADDRESS)
  String place = "";

  @Option(names = "--format", paramLabel = "NAME", description = "table (default), csv or json.")
  ResultFormat format = ResultFormat.TABLE;

  @Option(names = "--raw", description = "csv: do not guard text that looks like a formula.")
  boolean raw;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      converter = Size.class,
      description =
          "For pages, and again for a statement, such as 64m. Default: a quarter of the heap.")
  long memoryBytes = Runtime.getRuntime().maxMemory() / 4;

  @Option(
      names = "--timeout",
      paramLabel = "S",
      converter = Range.Seconds.class,
      description = "Give up on a statement after this many seconds.")
  @Nullable Double timeoutSeconds;

  @Mixin TlsOptions tls = new TlsOptions();

  /** Returns a client of the folder or the cluster, which has not reached it yet. */
  Client client(CommandLine command, boolean queriesNeedStore) {
    if (LocalPath.looksLikeAddress(place)) {
      WorkloadOptions.refuseUnless(false, command, "is not for a cluster", "--memory");
      return new RaftClient(Clusters.connect(command, place, tls, timeoutSeconds));
    } else if (tls.isGiven()) {
      throw new ParameterException(command, "TLS is for a cluster, not a folder");
    }
    return new FolderClient(Path.of(place), memoryBytes, queriesNeedStore);
  }

  Limits limits() {
    return new Limits(
        memoryBytes, timeoutSeconds == null ? Limits.NO_TIMEOUT : (long) (timeoutSeconds * 1e9));
  }

  static final class Size implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      long bytes =
          text.matches("(?i)\\d{1,9}([kmg]i?b?)?")
              ? SystemUtil.parseSize("--memory", text.replaceFirst("(?i)i?b?$", ""))
              : 0;
      if (bytes < 1 << 20) {
        throw new TypeConversionException(
            "'" + text + "' is not a size of at least 1m, such as 64m or 2g");
      }
      return bytes;
    }
  }
}
