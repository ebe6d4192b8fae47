package io.qcc.store.crash;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Breaks the {@link Script} at its operations on files, and judges the store that is left. */
final class Sweep {
  /** Pages are evicted within the larger steps, and no checkpoint starts by itself. */
  static final SimulatedStore CRAMPED = new SimulatedStore(400_000, 1L << 30, false);

  /** Only the writing of hundreds of pages takes more, and that is sampled ever more thinly. */
  private static final int DENSE_OPERATIONS = 60;

  private final long seed;
  private final Random random;
  private final int stride;

  /** Breaks one operation in each stride, from a random first one. */
  Sweep(long seed, int stride) {
    this.seed = seed;
    this.random = Seeds.random(seed);
    this.stride = stride;
  }

  /**
   * Runs the script once, and recovers from what a power loss would leave within each step, and
   * just after it. Returns the number of power losses.
   */
  int losePower(SimulatedDisk disk) throws IOException {
    int losses = 0;
    try (Store store = CRAMPED.open(disk)) {
      for (int step = 0; step < Script.STEPS.size(); step++) {
        List<SimulatedDisk> within = powerLossesOn(disk);
        Script.run(store, step, step + 1);
        disk.observe(() -> {});
        for (SimulatedDisk left : within) {
          assertThat(recover(left, step)).as(name(step)).isIn(beforeAndAfter(step));
        }
        assertThat(recover(disk.afterPowerLoss(random), step))
            .as(name(step))
            .isEqualTo(Script.states().get(step + 1));
        losses += within.size() + 1;
      }
    }
    return losses;
  }

  /**
   * Recovers from a kill after each step, and from what a power loss would leave within that
   * recovery and the close that follows. Returns the number of power losses.
   */
  int losePowerInRecovery() throws IOException {
    int losses = 0;
    List<SimulatedDisk> disks = disksBetweenSteps();
    for (int step = 0; step < Script.STEPS.size(); step++) {
      SimulatedDisk disk = disks.get(step + 1);
      List<SimulatedDisk> within = powerLossesOn(disk);
      CRAMPED.open(disk).close();
      for (SimulatedDisk left : within) {
        assertThat(recover(left, step)).as(name(step)).isEqualTo(Script.states().get(step + 1));
      }
      losses += within.size();
    }
    return losses;
  }

  /** Fails one operation of a step at a time, and returns the number of failures. */
  int fail() throws IOException {
    int failures = 0;
    List<SimulatedDisk> disks = disksBetweenSteps();
    for (int step = 0; step < Script.STEPS.size(); step++) {
      for (int nth = first(); fail(disks.get(step).copy(), step, nth); nth = after(nth)) {
        failures++;
      }
    }
    return failures;
  }

  /** Returns false if the step has no such operation. */
  private boolean fail(SimulatedDisk disk, int step, int nth) throws IOException {
    List<Contents> allowed;
    try (Store store = CRAMPED.open(disk)) {
      disk.failAt(nth, false);
      try {
        Script.run(store, step, step + 1);
        if (!disk.hasFailed()) {
          disk.failNever(); // the close is no part of the step
          return false;
        }
        // A replayed page may stay in memory, and the store can do without its reserve.
        assertThat(disk.hasFailedToWrite("qcc.pages") || disk.hasFailedToWrite("qcc.reserve"))
            .as("%s: a failure went unreported", name(step))
            .isTrue();
        assertThat(recover(disk.afterPowerLoss(random), step))
            .as(name(step))
            .isEqualTo(Script.states().get(step + 1));
        return true;
      } catch (StoreFailedException failure) {
        assertThat(failure).as(name(step)).hasMessageContaining(SimulatedDisk.FAILURE);
        assertThatThrownBy(() -> store.execute("CREATE TABLE later (x BIGINT)"), name(step))
            .isInstanceOf(StoreFailedException.class);
        allowed = allowedAfterFailure(store, step);
      }
    }
    resume(random.nextBoolean() ? disk.afterKill() : disk.afterPowerLoss(random), step, allowed);
    return true;
  }

  /** A failed store may refuse a snapshot, but one that it gives shows only what is durable. */
  private List<Contents> allowedAfterFailure(Store store, int step) {
    try {
      Contents shown = Contents.of(store);
      assertThat(shown).as(name(step)).isIn(beforeAndAfter(step));
      return Script.states().subList(Script.states().indexOf(shown), step + 2);
    } catch (StoreFailedException refusal) {
      return beforeAndAfter(step);
    }
  }

  /** What a reopened store shows must be durable, and a step that it lacks must work now. */
  private void resume(SimulatedDisk disk, int step, List<Contents> allowed) throws IOException {
    try (Store store = CRAMPED.open(disk)) {
      SimulatedDisk left = disk.afterPowerLoss(random);
      Contents shown = Contents.of(store);
      assertThat(shown).as(name(step)).isIn(allowed).isEqualTo(recover(left, step));
      if (shown.equals(Script.states().get(step))) {
        Script.run(store, step, step + 1);
        assertThat(Contents.of(store)).as(name(step)).isEqualTo(Script.states().get(step + 1));
      }
    } catch (IOException | RuntimeException e) {
      throw new AssertionError(name(step) + ": the store cannot go on", e);
    }
  }

  private Contents recover(SimulatedDisk disk, int step) {
    try {
      SimulatedStore.check(disk);
      try (Store store = CRAMPED.open(disk)) {
        return Contents.of(store);
      }
    } catch (IOException | RuntimeException | AssertionError e) {
      throw new AssertionError(name(step) + ": the store cannot be recovered", e);
    }
  }

  /** Returns a list that grows by what a power loss would leave at each chosen operation. */
  private List<SimulatedDisk> powerLossesOn(SimulatedDisk disk) {
    List<SimulatedDisk> left = new ArrayList<>();
    AtomicInteger operations = new AtomicInteger();
    AtomicInteger chosen = new AtomicInteger(first());
    disk.observe(
        () -> {
          if (operations.getAndIncrement() == chosen.get()) {
            left.add(disk.afterPowerLoss(random));
            chosen.set(after(chosen.get()));
          }
        });
    return left;
  }

  /** Favours the early operations, since a logged step has only two. */
  private int first() {
    return random.nextInt(1 + random.nextInt(stride));
  }

  /** Returns the next operation to break. */
  private int after(int nth) {
    return nth + stride + (nth < DENSE_OPERATIONS ? 0 : random.nextInt(nth / 4));
  }

  /** Returns the files of the open store after each number of steps, from none to all. */
  private static List<SimulatedDisk> disksBetweenSteps() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Store store = CRAMPED.open(disk)) {
      List<SimulatedDisk> disks = new ArrayList<>(List.of(disk.copy()));
      for (Step step : Script.STEPS) {
        step.action().run(store);
        disks.add(disk.copy());
      }
      return disks;
    }
  }

  private static List<Contents> beforeAndAfter(int step) {
    return Script.states().subList(step, step + 2);
  }

  private String name(int step) {
    return "seed " + seed + ", step " + step + " (" + Script.STEPS.get(step).name() + ")";
  }
}
