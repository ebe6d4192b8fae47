package io.qcc.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import io.qcc.bench.cluster.Clusters;
import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.Outcome;
import io.qcc.bench.compare.Pace;
import io.qcc.bench.compare.Release;
import io.qcc.bench.ssb.Ssb;
import io.qcc.bench.statement.Statements;
import io.qcc.bench.tpch.Tpch;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind {@code bin/bench}. */
@Command(
    name = "bench",
    description = "Runs QCC and its peers in alternating turns, and validates every result.",
    footer =
        "%nThe original-* comparisons need QCC_REFERENCE, a binary of DecentSched's test_qcc, and ordered-trace needs QCC_TRACE, a CSV file with from_address and to_address."
            + " The release-* comparisons need QCC_BASELINE, the qcc.jar of an earlier release."
            + " The cluster-* comparisons have PostgreSQL as a peer if QCC_POSTGRES names the folder of its binaries."
            + " tpch and shape need a heap of 6 GB: set JAVA_OPTS=-Xmx6g if the default is less."
            + " crowd needs Java 21 or later: the JDK that QCC_VIRTUAL_JDK names, or else this one, or else the newest beside it.%n"
            + "%nExample:%n  QCC_REFERENCE=/path/to/test_qcc bin/bench original 'ycsb.*'",
    sortOptions = false)
public final class Bench implements Callable<Integer> {
  private final PrintWriter out = new PrintWriter(new OutputStreamWriter(System.out, UTF_8), true);

  @Parameters(
      paramLabel = "FILTER",
      description = "Run the comparisons whose id this regular expression matches the start of.")
  List<String> filters = new ArrayList<>();

  @Option(names = "--list", description = "List the comparisons, and run none.")
  boolean list;

  @Option(
      names = "--quick",
      description = "Those with a target, in three short turns on a tenth of the data.")
  boolean quick;

  @Option(names = "--threads", paramLabel = "N", description = "Default: the processors.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--turns", paramLabel = "N", description = "For each contender. Default: 5.")
  @Nullable Integer turns;

  @Option(names = "--out", paramLabel = "DIR", description = "Default: target/bench.")
  Path folder = Path.of("target", "bench");

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  public static void main(String[] args) {
    System.exit(new CommandLine(new Bench()).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    if (threads < 1 || (turns != null && turns < 1)) {
      System.err.println("bench: --threads and --turns must be at least 1");
      return ExitCode.USAGE;
    }
    List<Pattern> patterns;
    try {
      patterns = filters.stream().map(Pattern::compile).toList();
    } catch (PatternSyntaxException e) {
      System.err.println("bench: " + e.getPattern() + " is not a regular expression");
      return ExitCode.USAGE;
    }
    String baseline = System.getenv("QCC_BASELINE");
    if (baseline != null && !Release.isIn(Path.of(baseline))) {
      System.err.println("bench: QCC_BASELINE must name a qcc.jar, and " + baseline + " is none");
      return ExitCode.USAGE;
    }
    Path postgres = Optional.ofNullable(System.getenv("QCC_POSTGRES")).map(Path::of).orElse(null);
    if (postgres != null && !Files.isExecutable(postgres.resolve("initdb"))) {
      System.err.println("bench: QCC_POSTGRES must name a folder with initdb, not " + postgres);
      return ExitCode.USAGE;
    }
    try (Clusters clusters = new Clusters();
        Ssb ssb = new Ssb(quick ? 0.1 : 1, threads);
        Tpch tpch = new Tpch(quick ? 0.1 : 1, threads);
        Statements statements = new Statements(quick ? 200_000 : 2_000_000);
        Release release = baseline == null ? null : new Release(Path.of(baseline))) {
      return run(
          Stream.concat(
                  comparisons(ssb, tpch, statements, release, patterns),
                  new ClusterSuite(clusters, postgres).comparisons().stream())
              .filter(comparison -> isChosen(comparison, patterns))
              .toList());
    }
  }

  private int run(List<Comparison> chosen) throws Exception {
    if (chosen.isEmpty()) {
      System.err.println(
          "bench: no comparison matches "
              + filters
              + "; see --list, and --help for those that need a variable");
      return ExitCode.USAGE;
    } else if (list) {
      chosen.forEach(comparison -> out.printf("%-36s %s%n", comparison.id(), comparison.work()));
      return ExitCode.OK;
    } else if (Files.isRegularFile(folder)) {
      System.err.println("bench: --out takes a folder, and " + folder + " is a file");
      return ExitCode.USAGE;
    }
    Files.createDirectories(folder);
    Duration turn = Duration.ofMillis(quick ? 300 : 1000);
    Pace pace =
        new Pace(turn.multipliedBy(3), Objects.requireNonNullElse(turns, quick ? 3 : 5), turn);
    List<Outcome> outcomes = new ArrayList<>();
    for (Comparison comparison : chosen) {
      outcomes.add(comparison.run(pace));
      out.println(Markdown.of(outcomes.get(outcomes.size() - 1)));
      save(outcomes);
    }
    List<Outcome> summaries = new ArrayList<>(PointSqlSuite.summaries(outcomes));
    QuerySuite.summary(outcomes).ifPresent(summaries::add);
    summaries.addAll(TpchSuite.summaries(outcomes));
    outcomes.addAll(summaries);
    summaries.forEach(summary -> out.println(Markdown.of(summary)));
    save(outcomes);
    Charts.save(outcomes, folder);
    return ExitCode.OK;
  }

  private Stream<Comparison> comparisons(
      Ssb ssb,
      Tpch tpch,
      Statements statements,
      @Nullable Release release,
      List<Pattern> patterns) {
    List<Comparison> scheduler = new ArrayList<>(SchedulerSuite.comparisons(threads));
    scheduler.addAll(OrderedSuite.comparisons(threads));
    List<Comparison> store = StoreSuite.comparisons(threads);
    List<Comparison> released = new ArrayList<>(scheduler);
    store.stream().filter(each -> each.id().startsWith("transfer-")).forEach(released::add);
    return Stream.of(
            scheduler,
            SharingSuite.comparisons(threads),
            crowd(patterns),
            release == null
                ? List.<Comparison>of()
                : ReleaseSuite.comparisons(release, released, threads),
            release == null
                ? List.<Comparison>of()
                : GrowthSuite.comparisons(release, quick ? 1_200_000 : 12_000_000),
            EpochSuite.comparisons(threads),
            store,
            PointSqlSuite.comparisons(quick ? 100_000 : 1_000_000, threads),
            BookingSuite.comparisons(quick ? 20_000 : 200_000),
            StatementSuite.comparisons(statements),
            QuerySuite.comparisons(ssb),
            TpchSuite.comparisons(tpch),
            CatalogSuite.comparisons(),
            ScaleSuite.comparisons(quick ? 100_000 : 1_000_000))
        .flatMap(List::stream);
  }

  private static List<Comparison> crowd(List<Pattern> patterns) {
    Optional<Path> jdk = Jdks.withVirtualThreads();
    if (jdk.isEmpty() && (patterns.isEmpty() || matches(patterns, SharingSuite.CROWD))) {
      System.err.println(
          "bench: crowd is left out; set " + Jdks.VARIABLE + " to the home of JDK 21 or later");
    }
    return jdk.map(SharingSuite::crowd).stream().toList();
  }

  private static boolean matches(List<Pattern> patterns, String id) {
    return patterns.stream().anyMatch(pattern -> pattern.matcher(id).lookingAt());
  }

  private boolean isChosen(Comparison comparison, List<Pattern> patterns) {
    return patterns.isEmpty()
        ? !quick || comparison.hasTarget()
        : matches(patterns, comparison.id());
  }

  private void save(List<Outcome> outcomes) throws IOException {
    Map<String, Object> results = new LinkedHashMap<>();
    results.put("java", Runtime.version().toString());
    results.put("processors", Runtime.getRuntime().availableProcessors());
    results.put("comparisons", outcomes);
    Gson gson =
        new GsonBuilder().setPrettyPrinting().serializeSpecialFloatingPointValues().create();
    JsonElement json = gson.toJsonTree(results);
    dropNotANumber(json);
    Files.writeString(folder.resolve("results.json"), gson.toJson(json));
    Files.write(
        folder.resolve("results.md"),
        Stream.concat(Stream.of(Markdown.legend()), outcomes.stream().map(Markdown::of)).toList());
  }

  /** JSON has no NaN, so a figure that a contender does not have is left out. */
  private static void dropNotANumber(JsonElement json) {
    if (json.isJsonArray()) {
      json.getAsJsonArray().forEach(Bench::dropNotANumber);
    } else if (json.isJsonObject()) {
      Collection<JsonElement> members = json.getAsJsonObject().asMap().values();
      members.removeIf(new JsonPrimitive(Double.NaN)::equals);
      members.forEach(Bench::dropNotANumber);
    }
  }
}
