package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Plants each fault in a copy of its file, and runs its tests on that in a new JVM. Surefire does
 * not take this class for a test by its name, so only the profile {@code faults} runs it.
 */
class PlantedFaultsRun {
  private static final Pattern CHOSEN = Pattern.compile(System.getProperty("qcc.faults", ""));
  private static final String CLASS_PATH = System.getProperty("java.class.path");
  private static final Duration LIMIT_WITH_NO_FAULT = Duration.ofMinutes(10);

  /** Trials are short, so a second compiler would only slow them. */
  private static final List<String> FLAGS = List.of("-ea", "-XX:TieredStopAtLevel=1");

  @TempDir Path folder;

  /** For each test, the time after which it is taken to hang. */
  private final Map<String, Duration> limits = new HashMap<>();

  private record Outcome(boolean passed, String detail, String output) {}

  @Test
  @Timeout(value = 4, unit = TimeUnit.HOURS)
  void everyFaultIsCaughtOrKnownToSurvive() throws Exception {
    List<PlantedFault> faults =
        PlantedFault.all().stream().filter(fault -> CHOSEN.matcher(fault.name()).find()).toList();
    assertThat(faults).as("the faults that match %s", CHOSEN).isNotEmpty();
    Map<PlantedFault, Path> compiled = new HashMap<>();
    for (PlantedFault fault : faults) {
      compiled.put(fault, compile(fault));
    }
    for (PlantedFault fault : faults) {
      for (String test : fault.tests()) {
        requirePassWithNoFault(test);
      }
    }

    List<PlantedFault> survivors = new ArrayList<>();
    for (PlantedFault fault : faults) {
      if (!isCaught(fault, compiled.get(fault))) {
        survivors.add(fault);
      }
    }
    int caught = faults.size() - survivors.size();
    System.out.printf(
        "%d of %d planted faults were caught: %d%%%n",
        caught, faults.size(), 100 * caught / faults.size());
    assertThat(survivors).filteredOn(fault -> fault.excuse().isEmpty()).as("survivors").isEmpty();
  }

  private void requirePassWithNoFault(String test) throws Exception {
    if (!limits.containsKey(test)) {
      long start = System.nanoTime();
      Outcome outcome = run(test, CLASS_PATH, LIMIT_WITH_NO_FAULT);
      assertThat(outcome.passed).as("%s with no fault:%n%s", test, outcome.output).isTrue();
      Duration taken = Duration.ofNanos(System.nanoTime() - start);
      // The margin is wide, so that a busy machine does not make a fault seem caught.
      limits.put(test, taken.multipliedBy(5).plusSeconds(30));
      System.out.printf("passed   %s with no fault, in %d s%n", test, taken.toSeconds());
    }
  }

  private boolean isCaught(PlantedFault fault, Path classes) throws Exception {
    for (String test : fault.tests()) {
      Outcome outcome = run(test, classes + File.pathSeparator + CLASS_PATH, limits.get(test));
      if (!outcome.passed) {
        System.out.printf("caught   %s%n           by %s%n", fault, outcome.detail);
        return true;
      }
    }
    String reason = fault.excuse().isEmpty() ? "It should have been caught." : fault.excuse();
    System.out.printf("SURVIVED %s%n           %s%n", fault, reason);
    return false;
  }

  /** Returns a folder with the classes of the changed file, to go first on the class path. */
  private Path compile(PlantedFault fault) throws IOException {
    Path classes = Files.createTempDirectory(folder, "fault");
    Path source = Files.writeString(classes.resolve(fault.file().getFileName()), fault.plant());
    String[] arguments = {
      "-proc:none", "-encoding", "UTF-8", "-cp", CLASS_PATH, "-d", "" + classes, "" + source
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
        .as("the exit code of javac for \"%s\"", fault)
        .isZero();
    return classes;
  }

  private Outcome run(String test, String classPath, Duration limit) throws Exception {
    ProcessBuilder command = ChildJvm.command(FLAGS, TrialRun.class, test);
    command.command().set(command.command().indexOf("-cp") + 1, classPath);
    Path log = Files.createTempFile(folder, "trial", ".log");
    Process trial = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      boolean ended = trial.waitFor(limit.toSeconds(), TimeUnit.SECONDS);
      String output = Files.readString(log);
      if (!ended) {
        return new Outcome(false, test + ", which hung", output);
      } else if (trial.exitValue() == 0) {
        return new Outcome(true, test, output);
      }
      assertThat(trial.exitValue())
          .as("%s did not run:%n%s", test, output)
          .isEqualTo(TrialRun.FAILED);
      int named = output.lastIndexOf(TrialRun.FAILURE_PREFIX) + TrialRun.FAILURE_PREFIX.length();
      return new Outcome(false, output.substring(named).lines().findFirst().orElseThrow(), output);
    } finally {
      trial.descendants().forEach(ProcessHandle::destroyForcibly);
      trial.destroyForcibly().waitFor();
    }
  }
}
