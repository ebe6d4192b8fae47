package io.qcc.store.crash;

import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs the {@link Workload} in a JVM of its own, and prints its events. */
final class WorkloadProcess {
  static final String OPENING = "OPENING";
  static final String FINISHED = "FINISHED";

  private WorkloadProcess() {}

  static ProcessBuilder command(Path store, Rounds.Round round) {
    // A killed JVM cleans nothing up, so all its files go to the round's folder.
    List<String> flags =
        List.of(
            "-ea",
            "-Djava.io.tmpdir=" + round.folder(),
            "-XX:-UsePerfData",
            "-XX:TieredStopAtLevel=1",
            "-XX:ActiveProcessorCount=" + Runtime.getRuntime().availableProcessors());
    Stream<?> args =
        Stream.concat(
            Stream.of(store, round.folder(), round.relaxed()), round.start().progress().stream());
    return ChildJvm.command(
        flags, WorkloadProcess.class, args.map(String::valueOf).toArray(String[]::new));
  }

  public static void main(String[] args) throws IOException {
    Store.Builder builder =
        Store.builder().memory(Workload.SMALL_BYTES).logSize(Workload.SMALL_BYTES);
    if (Boolean.parseBoolean(args[2])) {
      builder.relaxed();
    }
    print(OPENING);
    try (Store store = builder.openExisting(Path.of(args[0]))) {
      new Workload(store, Path.of(args[1]), WorkloadProcess::print)
          .run(Stream.of(args).skip(3).map(Integer::valueOf).toList());
      print(FINISHED);
    }
  }

  /** A line goes out in one write, so that a kill cannot cut it. */
  private static synchronized void print(Object line) {
    System.out.writeBytes((line + "\n").getBytes(StandardCharsets.UTF_8));
    System.out.flush();
  }
}
