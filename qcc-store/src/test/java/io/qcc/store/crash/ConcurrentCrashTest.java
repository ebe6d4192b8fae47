package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Many kinds of writer share a store whose disk fails, or loses power, at a random operation. */
class ConcurrentCrashTest {
  /** So short that checkpoints also start by themselves, and hold writers back. */
  private static final long LOG_BYTES = 400_000;

  private static final int MIN_CRASHES = 3;

  @TempDir Path folder;

  @ParameterizedTest(name = "seed {0}")
  @MethodSource(Seeds.ALL)
  void whatWasAcknowledgedSurvivesWhole(long seed) throws Exception {
    playUntilCrashed(() -> new FailingDisk(200), seed);
  }

  @Tag("slow")
  @Test
  void whatWasAcknowledgedSurvivesFrequentCrashes() throws Exception {
    playUntilCrashed(() -> new FailingDisk(50), Seeds.SLOW);
  }

  @Tag("slow")
  @Test
  void whatWasShownSurvivesACutAtThatMoment() throws Exception {
    playUntilCrashed(CutAtAnAnswer::new, Seeds.SLOW);
  }

  @Test
  void aStoreThatForgetsARoundIsCaught() throws IOException {
    FailingDisk forgetful =
        new FailingDisk(300) {
          private final SimulatedDisk fresh = disk.copy();

          @Override
          public Store openCopy(Rounds.Round round) throws IOException {
            disk = fresh.copy();
            return super.openCopy(round);
          }
        };

    assertThatThrownBy(() -> Rounds.play(forgetful, 0, folder))
        .hasMessageStartingWith("seed 0, round")
        .cause()
        .hasMessageContaining("acknowledged, and lost");
  }

  /**
   * The timing of the threads decides how many operations a script takes, and so whether it ends
   * before its disk fails. A script that got off lightly is played again, on a new disk.
   */
  private void playUntilCrashed(Callable<FailingDisk> disks, long seed) throws Exception {
    int crashes = 0;
    for (int play = 0; crashes < MIN_CRASHES; play++) {
      assertThat(play).as("plays from seed %d with %d crashes", seed, crashes).isLessThan(10);
      FailingDisk victim = disks.call();
      Path own = Files.createDirectory(folder.resolve("play-" + play));
      Rounds.play(victim, seed + ((long) play << 32), own);
      crashes += victim.crashes;
    }
  }

  private static class FailingDisk implements Rounds.Victim {
    /** A recovery takes about this many operations. */
    private static final int RECOVERY = 8;

    private final int mostOperations;
    private final Map<Integer, Integer> attempts = new HashMap<>();
    SimulatedDisk disk = new SimulatedDisk();
    int crashes;

    FailingDisk(int mostOperations) throws IOException {
      this.mostOperations = mostOperations;
      try (Store store = open(disk, false)) {
        Workload.createTables(store);
      }
    }

    @Override
    public List<Event> crash(Rounds.Round round) {
      Queue<Event> events = new ConcurrentLinkedQueue<>();
      Consumer<Event> listener = arm(round).andThen(events::add);
      try (Store store = open(disk, round.relaxed())) {
        new Workload(store, round.folder(), listener).run(round.start().progress());
      } catch (IOException | StoreFailedException failure) {
        assertThat(failure).hasMessageContaining(SimulatedDisk.FAILURE);
        crashes++;
      }
      disk = disk.afterPowerLoss(Seeds.random(round.random().nextLong()));
      return List.copyOf(events);
    }

    @Override
    public Store openCopy(Rounds.Round round) throws IOException {
      SimulatedStore.check(disk);
      return open(disk.copy(), false);
    }

    /** Chooses when the disk will fail, and returns what must hear of the round's events. */
    Consumer<Event> arm(Rounds.Round round) {
      // Each attempt at a step is given longer, so that the longest too ends at last.
      int attempt = attempts.merge(round.start().steps(), 1, Integer::sum);
      int within = round.random().nextInt(5) == 0 ? RECOVERY : attempt * mostOperations;
      disk.failAt(round.random().nextInt(within), round.random().nextBoolean());
      return event -> {};
    }

    private static Store open(SimulatedDisk disk, boolean relaxed) throws IOException {
      return new SimulatedStore(Workload.SMALL_BYTES, LOG_BYTES, relaxed).open(disk);
    }
  }

  /**
   * A slow disk that loses power as soon as some transaction of the {@link Club} has first been
   * shown. A random cut seldom falls between an answer that came too early and its flush.
   */
  private static final class CutAtAnAnswer extends FailingDisk {
    private static final long OPERATION_NANOS = 1_000_000;

    CutAtAnAnswer() throws IOException {
      super(0);
    }

    @Override
    Consumer<Event> arm(Rounds.Round round) {
      SimulatedDisk own = disk;
      int answers = 1 + round.random().nextInt(12);
      Set<Operation> shown = ConcurrentHashMap.newKeySet();
      own.observe(
          () -> {
            LockSupport.parkNanos(OPERATION_NANOS);
            if (shown.size() >= answers) {
              own.failAt(0, true);
            }
          });
      return event -> {
        Operation operation = event.operation();
        if (event.kind() == Event.Kind.ACKNOWLEDGED
            && (operation.worker() == Worker.REGISTRAR || operation.worker() == Worker.USHER)
            && !round.start().operations().contains(operation)) {
          shown.add(operation);
        }
      };
    }
  }
}
