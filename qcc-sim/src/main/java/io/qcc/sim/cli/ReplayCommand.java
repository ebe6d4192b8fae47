package io.qcc.sim.cli;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import io.qcc.api.Scheduler;
import io.qcc.sim.replay.Replay;
import io.qcc.sim.replay.Summary;
import io.qcc.sim.replay.Timeline;
import io.qcc.sim.replay.TraceReader;
import io.qcc.sim.workload.Work;
import io.qcc.store.command.CsvCursor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** Runs {@code qcc replay}, which shows whether a trace would gain from ordered execution. */
@Command(
    name = "replay",
    description = "Runs a CSV trace in order on several threads, and compares with a serial run.",
    footer = "%nExample:%n  qcc replay docs/payments.csv --write payer,payee --read currency")
final class ReplayCommand implements Callable<Integer> {
  private final Console console;
  private final Supplier<Scheduler> schedulers;

  @Spec CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "FILE", description = "The trace.")
  Path file = Path.of("");

  @Option(
      names = "--write",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description =
          "The columns, separated by commas, whose cells are written keys. Required, unless --accumulate is given.")
  List<String> write = new ArrayList<>();

  @Option(
      names = "--read",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description = "The columns whose cells are read keys.")
  List<String> read = new ArrayList<>();

  @Option(
      names = "--accumulate",
      paramLabel = "COLUMNS",
      split = ",",
      hideParamSyntax = true,
      description = "The columns whose cells are keys that are only added to, in any order.")
  List<String> accumulate = new ArrayList<>();

  @Option(
      names = "--group-by",
      paramLabel = "COLUMN",
      description = "Consecutive rows that agree in it are one transaction.")
  @Nullable String groupBy;

  @Option(
      names = "--workers",
      paramLabel = "N",
      converter = Range.PlatformThreads.class,
      description = "The number of threads. Default: the processors.")
  int workers = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--work-us",
      paramLabel = "N",
      converter = Range.UpToMillion.class,
      description = "Microseconds of computation in each body. Default: 0.")
  double workMicros;

  @Option(names = "--timeline", paramLabel = "FILE", description = "Write a trace for Perfetto.")
  @Nullable Path timelineFile;

  @Mixin CsvOptions csv = new CsvOptions();

  @Option(names = "--json", description = "Print the report as JSON.")
  boolean json;

  ReplayCommand(Console console, Supplier<Scheduler> schedulers) {
    this.console = console;
    this.schedulers = schedulers;
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    requireColumns();
    Summary summary;
    List<String> notes;
    try (CsvCursor rows =
            csv.open(file, Stream.of(write, read, accumulate).flatMap(List::stream).toList());
        Timeline timeline = openTimeline();
        Bar bar = new Bar(console, "replay", true);
        Scheduler scheduler = schedulers.get()) {
      Work work = Work.ofMicros(workMicros);
      summary =
          new Replay(trace(rows), scheduler.ordered(workers), work, timeline, bar::show).run();
      notes = new FlagWording().notesOf(rows.notes());
    }
    notes.forEach(note -> console.err().println("qcc: note: " + Console.visible(note)));
    if (json) {
      console.print(toJson(summary));
    } else {
      printText(summary);
    }
    return summary.difference() == null ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private void requireColumns() {
    ParseResult given = spec.commandLine().getParseResult();
    if (write.isEmpty() && given.hasMatchedOption("--write")) {
      throw new ParameterException(spec.commandLine(), "--write needs at least one column");
    } else if (accumulate.isEmpty() && given.hasMatchedOption("--accumulate")) {
      throw new ParameterException(spec.commandLine(), "--accumulate needs at least one column");
    } else if (write.isEmpty() && accumulate.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(), "Name the columns whose keys change, with --write or --accumulate");
    }
  }

  private TraceReader trace(CsvCursor rows) throws IOException {
    try {
      TraceReader trace = new TraceReader(rows, write, read, accumulate, groupBy);
      noteOverlap(rows, "--write", write);
      noteOverlap(rows, "--read", read);
      return trace;
    } catch (IllegalArgumentException unknownColumn) {
      // A wrong guess about the header would explain it, and the note names the cure.
      List<String> reasons = new ArrayList<>(List.of(String.valueOf(unknownColumn.getMessage())));
      reasons.addAll(new FlagWording().notesOf(rows.notes()));
      throw new ParameterException(spec.commandLine(), String.join("; ", reasons));
    }
  }

  /** Without this note, it would seem that accumulating such a column gains nothing. */
  private void noteOverlap(CsvCursor rows, String flag, List<String> columns) {
    for (String name : accumulate) {
      if (columns.stream().anyMatch(other -> rows.column(other) == rows.column(name))) {
        String note = "qcc: Column '%s' is in %s too, so its keys are written and not accumulated";
        console.err().println(Console.visible(note.formatted(name, flag)));
      }
    }
  }

  private @Nullable Timeline openTimeline() throws IOException {
    if (timelineFile != null
        && Files.exists(timelineFile)
        && Files.isSameFile(file, timelineFile)) {
      throw new ParameterException(spec.commandLine(), "--timeline would overwrite the trace");
    }
    return timelineFile == null ? null : new Timeline(timelineFile);
  }

  private void printText(Summary summary) {
    console.report(
        "result",
        "%s",
        summary.difference() == null
            ? "valid: equal to the serial run"
            : "INVALID: differs from the serial run at " + summary.difference());
    console.report(
        "transactions", "%,d on %,d distinct keys", summary.transactions(), summary.distinctKeys());
    String label = "hottest keys";
    for (Summary.HotKey hot : summary.hottestKeys()) {
      console.report(label, "%.80s in %,d", hot.key(), hot.transactions());
      label = "";
    }
    console.report(
        "longest chain",
        "%,d, which allows a speed-up of %.2fx",
        summary.longestChain(),
        summary.possibleSpeedUp());
    if (!accumulate.isEmpty()) {
      console.report(
          "",
          "%,d and %.2fx if the accumulated keys were written",
          summary.longestChainIfWritten(),
          summary.possibleSpeedUpIfWritten());
    }
    console.report(
        "measured",
        "%.2fx (%.3f s against %.3f s); workers %d, bodies of %.1f µs (--work-us)",
        summary.measuredSpeedUp(),
        summary.parallelNanos() / 1e9,
        summary.serialNanos() / 1e9,
        workers,
        workMicros);
    console.report("digest", "%s", summary.digest());
  }

  private JsonObject toJson(Summary summary) {
    JsonObject report = new JsonObject();
    report.addProperty("valid", summary.difference() == null);
    report.addProperty("firstDifference", summary.difference());
    report.addProperty("transactions", summary.transactions());
    report.addProperty("distinctKeys", summary.distinctKeys());
    JsonArray hottest = new JsonArray();
    for (Summary.HotKey hot : summary.hottestKeys()) {
      JsonObject key = new JsonObject();
      key.addProperty("key", hot.key());
      key.addProperty("transactions", hot.transactions());
      hottest.add(key);
    }
    report.add("hottestKeys", hottest);
    report.addProperty("longestChain", summary.longestChain());
    report.addProperty("possibleSpeedUp", summary.possibleSpeedUp());
    if (!accumulate.isEmpty()) {
      report.addProperty("longestChainIfWritten", summary.longestChainIfWritten());
      report.addProperty("possibleSpeedUpIfWritten", summary.possibleSpeedUpIfWritten());
    }
    report.addProperty("measuredSpeedUp", summary.measuredSpeedUp());
    report.addProperty("serialSeconds", summary.serialNanos() / 1e9);
    report.addProperty("parallelSeconds", summary.parallelNanos() / 1e9);
    report.addProperty("workers", workers);
    report.addProperty("digest", summary.digest());
    return report;
  }
}
