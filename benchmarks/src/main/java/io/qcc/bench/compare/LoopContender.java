package io.qcc.bench.compare;

import io.qcc.sim.run.Threads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Steps that are long enough to time one by one, in this JVM, where they can share large data. */
public record LoopContender(String name, Callable<Loop> opener) implements Contender {
  /** The work, which throws if a result is not valid. */
  public interface Loop {
    void step() throws Exception;

    /** Returns what another thread repeats during each turn, or null. */
    default @Nullable Runnable rival() {
      return null;
    }

    /** Returns how many threads repeat the rival. */
    default int rivalCount() {
      return 1;
    }

    /** Returns whether the garbage of earlier work is collected before the warm-up. */
    default boolean collectsGarbageFirst() {
      return true;
    }

    default void finish() throws Exception {}
  }

  @Override
  public Entrant start(Pace pace) throws Exception {
    Loop loop = opener.call();
    if (loop.collectsGarbageFirst()) {
      System.gc();
    }
    measure(loop, pace.warmup().dividedBy(2));
    List<Sample> samples = new ArrayList<>();
    return new Entrant() {
      @Override
      public void takeTurn() throws Exception {
        samples.add(Sample.of(measure(loop, pace.turn().dividedBy(2))));
      }

      @Override
      public List<Sample> finish() throws Exception {
        loop.finish();
        return samples;
      }
    };
  }

  private static double measure(Loop loop, Duration time) throws Exception {
    AtomicBoolean over = new AtomicBoolean();
    Runnable rival = loop.rival();
    List<FutureTask<Boolean>> beside = new ArrayList<>();
    for (int i = 0; rival != null && i < loop.rivalCount(); i++) {
      beside.add(
          new FutureTask<>(
              () -> {
                while (!over.get()) {
                  rival.run();
                }
                return true;
              }));
      Threads.platform().newThread(beside.get(i)).start();
    }
    try {
      long start = System.nanoTime();
      long steps = 0;
      do {
        loop.step();
        steps++;
      } while (System.nanoTime() - start < time.toNanos());
      return steps * 1e9 / (System.nanoTime() - start);
    } finally {
      over.set(true);
      for (FutureTask<Boolean> thread : beside) {
        thread.get();
      }
    }
  }
}
