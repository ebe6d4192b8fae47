package io.qcc.sim.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.cluster.ClusterClient;
import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.agrona.SystemUtil;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** Runs {@code qcc query}, which executes one statement and prints its rows. */
@Command(
    name = "query",
    description = "Runs one statement of SQL on a store or a cluster.",
    footer =
        "%nExample:%n  qcc query shop.db 'select currency, sum(amount) from payments group by 1'")
final class QueryCommand implements Callable<Integer> {
  private static final int MAX_INPUT_BYTES = 1 << 22;

  /** Matches the start of a CREATE TABLE, with any blanks and comments before either word. */
  private static final Pattern CREATE_TABLE =
      Pattern.compile(
          String.format("(?is)%1$screate\\b%1$stable\\b", "(?:\\s++|--[^\\r\\n]*+|/\\*.*?\\*/)*+"));

  private final Console console;

  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(
      index = "0",
      paramLabel = "DB",
      description = "The store's folder, or " + Clusters.ADDRESS)
  String place = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "SQL",
      description = "Default, or with -: standard input.")
  String sql = "-";

  @Option(names = "--format", paramLabel = "NAME", description = "table (default), csv or json.")
  ResultFormat format = ResultFormat.TABLE;

  @Option(names = "--raw", description = "csv: do not guard text that looks like a formula.")
  boolean raw;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      converter = Size.class,
      description =
          "For pages, and again for the query, such as 64m. Default: a quarter of the heap.")
  long memoryBytes = Runtime.getRuntime().maxMemory() / 4;

  @Option(
      names = "--timeout",
      paramLabel = "S",
      converter = Range.Seconds.class,
      description = "Give up after this many seconds.")
  @Nullable Double timeoutSeconds;

  @Mixin TlsOptions tls = new TlsOptions();

  QueryCommand(Console console) {
    this.console = console;
  }

  @Override
  public Integer call() throws IOException {
    String text =
        sql.equals("-")
            ? new String(System.in.readNBytes(MAX_INPUT_BYTES), UTF_8).replaceFirst("^\ufeff", "")
            : sql;
    if (text.matches("--?\\w\\S*")) {
      return console.fail(
          "Unknown option: '" + text + "' (see 'qcc query --help')", ExitCode.USAGE);
    }
    if (LocalPath.looksLikeAddress(place)) {
      onCluster(text);
    } else {
      onStore(text);
    }
    return ExitCode.OK;
  }

  private void onCluster(String text) throws IOException {
    WorkloadOptions.refuseUnless(false, spec.commandLine(), "is not for a cluster", "--memory");
    try (ClusterClient client = Clusters.connect(spec.commandLine(), place, tls, timeoutSeconds);
        Result result = client.execute(text)) {
      print(result);
    }
  }

  private void onStore(String text) throws IOException {
    if (tls.isGiven()) {
      throw new ParameterException(spec.commandLine(), "TLS is for a cluster, not a folder");
    }
    Query query = Query.of(text).memory(memoryBytes);
    if (timeoutSeconds != null) {
      query.timeout(Duration.ofNanos((long) (timeoutSeconds * 1e9)));
    }
    try (Store store = open(Path.of(place), text, query);
        Result result = store.execute(query)) {
      print(result);
    }
  }

  private void print(Result result) throws IOException {
    if (!result.columns().isEmpty()) {
      new ResultPrinter(console, result, raw).print(format);
    }
  }

  private Store open(Path folder, String text, Query query) throws IOException {
    Store.Builder builder = Store.builder().memory(memoryBytes);
    if (!CREATE_TABLE.matcher(text).lookingAt()) {
      return builder.openExisting(folder);
    } else if (isMissingOrEmpty(folder)) {
      try (Store trial = Store.inMemory()) {
        // The statement is tried in memory first, so that a mistake leaves no empty store behind.
        trial.execute(query).close();
      }
    }
    return builder.open(folder);
  }

  private static boolean isMissingOrEmpty(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return Files.notExists(folder);
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.findAny().isEmpty();
    }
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
