package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Many kinds of writer share a store in a real folder, and their process is killed. */
@Timeout(600)
class ConcurrentKillTest {
  @TempDir Path folder;
  private volatile Process child;

  @ParameterizedTest(name = "seed {0}")
  @MethodSource(Seeds.ALL)
  void whatWasAcknowledgedSurvivesWhole(long seed) throws IOException {
    Rounds.play(new KilledProcess(12), seed, folder);
  }

  @Tag("slow")
  @Test
  void whatWasAcknowledgedSurvivesFrequentKills() throws IOException {
    Rounds.play(new KilledProcess(6), Seeds.SLOW, folder);
  }

  /** This also runs if the test's own thread is stuck. */
  @AfterEach
  void leaveNoProcess() throws InterruptedException {
    if (child != null) {
      child.destroyForcibly().waitFor();
    }
  }

  private final class KilledProcess implements Rounds.Victim {
    private final Path store = folder.resolve("store");
    private final int mostSteps;

    KilledProcess(int mostSteps) throws IOException {
      this.mostSteps = mostSteps;
      try (Store fresh = Store.open(store)) {
        Workload.createTables(fresh);
      }
    }

    @Override
    public List<Event> crash(Rounds.Round round) throws Exception {
      Path errors = round.folder().resolve("errors");
      String cue = cueFor(round);
      child = WorkloadProcess.command(store, round).redirectError(errors.toFile()).start();
      List<String> lines = new ArrayList<>();
      try (BufferedReader out = child.inputReader()) {
        for (String line = out.readLine(); line != null; line = out.readLine()) {
          lines.add(line);
          if (line.equals(cue)) {
            TimeUnit.MILLISECONDS.sleep(delayMillis(round.random()));
            child.toHandle().destroyForcibly(); // the Process would also drop its unread output
          }
        }
      } finally {
        leaveNoProcess();
      }
      assertThat(errors).isEmptyFile();
      assertThat(lines).startsWith(WorkloadProcess.OPENING).contains(cue);
      return lines.stream()
          .filter(line -> !line.equals(WorkloadProcess.OPENING))
          .filter(line -> !line.equals(WorkloadProcess.FINISHED))
          .map(Event::parse)
          .toList();
    }

    @Override
    public Store openCopy(Rounds.Round round) throws IOException {
      Store.check(store);
      Path copy = Files.createDirectory(round.folder().resolve("copy"));
      try (Stream<Path> files = Files.list(store)) {
        for (Path file : files.toList()) {
          Files.copy(file, copy.resolve(file.getFileName()));
        }
      }
      return Store.builder().openExisting(copy);
    }

    /** Returns the line after which to kill: in the recovery, in some step, or in the close. */
    private String cueFor(Rounds.Round round) {
      int step = round.start().steps() + round.random().nextInt(mostSteps);
      if (round.random().nextInt(5) == 0) {
        return WorkloadProcess.OPENING;
      }
      return step < Script.STEPS.size()
          ? Event.begun(new Operation(Worker.SCRIPT, step)).toString()
          : WorkloadProcess.FINISHED;
    }

    /** Steps take from a millisecond to hundreds, so each order of magnitude is as likely. */
    private long delayMillis(Random random) {
      return (long) Math.pow(400, random.nextDouble());
    }
  }
}
