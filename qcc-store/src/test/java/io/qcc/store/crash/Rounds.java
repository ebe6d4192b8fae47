package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/**
 * Crashes one store under the {@link Workload} again and again, until the script has ended, and
 * judges it and its backups each time. It is relaxed in every other round.
 */
final class Rounds {
  /** A store whose files last from round to round. */
  interface Victim {
    /** Opens the store, which recovers it, and runs the workload until the crash. */
    List<Event> crash(Round round) throws Exception;

    /** Checks and opens a copy, so that the next round still has the recovery before it. */
    Store openCopy(Round round) throws IOException;
  }

  /** The folder is the round's own, and its backups go there. */
  record Round(Survivors start, boolean relaxed, Path folder, Random random) {}

  private Rounds() {}

  static void play(Victim victim, long seed, Path folder) {
    Random random = Seeds.random(seed);
    Survivors survivors = Survivors.NONE;
    for (int number = 0; survivors.steps() < Script.STEPS.size(); number++) {
      boolean relaxed = (seed + number) % 2 == 1;
      try {
        Path own = Files.createDirectory(folder.resolve("round-" + number));
        survivors = play(victim, new Round(survivors, relaxed, own, random));
      } catch (Exception | AssertionError e) {
        throw new AssertionError(
            "seed " + seed + ", round " + number + (relaxed ? ", relaxed" : ""), e);
      }
    }
  }

  private static Survivors play(Victim victim, Round round) throws Exception {
    History history = new History(round.start().operations(), victim.crash(round));
    Survivors survivors;
    try (Store store = victim.openCopy(round)) {
      survivors = Survivors.in(store);
    }
    if (round.relaxed()) {
      history.verifyRelaxed(survivors.operations());
    } else {
      history.verifyDurable(survivors.operations());
    }
    history.begunBy(Worker.ARCHIVIST).forEach(backup -> verify(backup, history, round));
    return survivors;
  }

  private static void verify(Operation backup, History history, Round round) {
    Optional<Survivors> held =
        Backups.read(Workload.folderOf(backup, round.folder()), Survivors::in);
    if (history.isAcknowledged(backup)) {
      assertThat(held).as("the finished backup %s", backup).isPresent();
    }
    held.ifPresent(survivors -> history.verifyBackup(backup, survivors.operations()));
  }
}
