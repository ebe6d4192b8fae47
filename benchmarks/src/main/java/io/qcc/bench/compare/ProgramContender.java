package io.qcc.bench.compare;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.sim.cli.Main;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A program that is run afresh for each turn.
 *
 * @param rate finds the throughput in the output of a valid run, as its first group
 * @param unit what 1 stands for in that figure, per second
 */
public record ProgramContender(String name, List<String> command, Pattern rate, double unit)
    implements Contender {
  /** Returns {@code qcc sim} with these arguments. */
  public static ProgramContender sim(String name, String arguments) {
    return sim(name, System.getProperty("java.class.path"), arguments);
  }

  /** Returns the same from another class path, such as the jar of a release. */
  public static ProgramContender sim(String name, String classPath, String arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", classPath, Main.class.getName()));
    command.addAll(List.of(("sim --json " + arguments).split(" ", -1)));
    return new ProgramContender(name, command, Pattern.compile("\"txnPerSecond\": ([\\d.E]+)"), 1);
  }

  /** Returns DecentSched's own test, if QCC_REFERENCE names its binary. */
  public static Optional<ProgramContender> original(int workers, int rows) {
    Pattern rate = Pattern.compile("results correct.* ([\\d.]+) mops/sec");
    return Optional.ofNullable(System.getenv("QCC_REFERENCE"))
        .map(binary -> List.of(binary, Integer.toString(workers), Integer.toString(rows)))
        .map(command -> new ProgramContender("C original", command, rate, 1e6));
  }

  @Override
  public Entrant start(Pace pace) {
    List<Sample> samples = new ArrayList<>();
    return new Entrant() {
      @Override
      public void takeTurn() throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        Matcher figure = rate.matcher(output);
        if (process.waitFor() != 0 || !figure.find()) {
          throw new IllegalStateException(name + " gave no valid result: " + output);
        }
        samples.add(Sample.of(Double.parseDouble(figure.group(1)) * unit));
      }

      @Override
      public List<Sample> finish() {
        return samples;
      }
    };
  }
}
