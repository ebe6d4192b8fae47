package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.OrderedExecutor;
import io.qcc.api.Transaction;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * In every mode, with ranges and in every way of running, a transaction waits for exactly the
 * earlier ones that it conflicts with. The larger populations make crowds and summaries.
 */
class FairOrderTest extends SchedulerFixture {
  private static final int STEPS = 3_000;

  private record Live(Uses uses, BooleanSupplier hasTurn, Runnable end, Set<Live> ahead) {
    @Override
    public int hashCode() {
      return System.identityHashCode(this);
    }

    @Override
    public boolean equals(Object other) {
      return this == other;
    }
  }

  @ParameterizedTest(name = "{0} live on {1} keys, modes {2}")
  @CsvSource({"8, 6, raw", "60, 2, rrrrrrrrrrrrrraw", "60, 2, aaaaaaaaaaaaaarw", "300, 2000, rraw"})
  void onTheQueues(int population, int reach, String modes) {
    Random random = new Random(population + reach);
    play(
        random,
        population,
        reach,
        modes,
        true,
        uses -> random.nextBoolean() ? step(uses) : call(uses));
  }

  @ParameterizedTest(name = "{0} live on {1} keys, modes {2}")
  @CsvSource({"8, 6, raw", "60, 2, rrrrrrrrrrrrrraw", "60, 40, raw", "300, 300, rraw"})
  void inTheGraphOfAnExecutor(int population, int reach, String modes) {
    ReentrantLock lock = new ReentrantLock();
    ReadyTasks ready = new ReadyTasks();
    DependencyGraph graph = new DependencyGraph(lock, ready);
    Set<Task> madeReady = new HashSet<>();
    Function<Uses, Live> submit =
        uses -> {
          Task task = Task.of(uses.keys(), new Object());
          if (graph.add(task)) {
            madeReady.add(task);
          }
          Runnable end =
              () -> {
                task.end(ready);
                for (Task next = ready.poll(false); next != null; next = ready.poll(false)) {
                  assertThat(madeReady.add(next)).isTrue();
                }
              };
          return new Live(uses, () -> madeReady.contains(task), end, new HashSet<>());
        };
    lock.lock();
    try {
      play(new Random(population + reach), population, reach, modes, false, submit);
    } finally {
      lock.unlock();
    }
  }

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3})
  void anExecutorsResultsEqualASerialLoop(long seed) {
    Random random = new Random(seed);
    int reach = seed == 1 ? 4 : 40;
    AtomicLongArray serial = new AtomicLongArray((Uses.PLAIN + 1) * reach);
    AtomicLongArray parallel = new AtomicLongArray(serial.length());
    List<Long> expected = new ArrayList<>();
    List<CompletableFuture<Long>> results = new ArrayList<>();
    try (OrderedExecutor executor = scheduler.ordered(4)) {
      for (int i = 0; i < 20_000; i++) {
        Uses uses = Uses.draw(random, reach, "rraaw", i > 100);
        expected.add(stir(serial, uses, reach));
        results.add(executor.submit(uses.keys(), () -> stir(parallel, uses, reach)));
      }
    }
    assertThat(results.stream().map(CompletableFuture::join).toList()).isEqualTo(expected);
    assertThat(parallel).hasToString(serial.toString());
  }

  private static long stir(AtomicLongArray values, Uses uses, int reach) {
    long seen = 1;
    for (Uses.Use use : uses.uses()) {
      for (long key = Math.max(0, use.first()); key <= Math.min(reach - 1, use.last()); key++) {
        int index = use.space() * reach + (int) key;
        if (use.mode() == 'a') {
          values.addAndGet(index, seen);
        } else {
          seen = 31 * seen + values.get(index);
        }
        if (use.mode() == 'w') {
          values.set(index, seen);
        }
      }
    }
    return seen;
  }

  /** Ranges come only after a while, so that the first of them meets keys that were there. */
  private static void play(
      Random random,
      int population,
      int reach,
      String modes,
      boolean mayCancel,
      Function<Uses, Live> start) {
    List<Live> live = new ArrayList<>();
    for (int step = 0; step < STEPS || !live.isEmpty(); step++) {
      if (step >= STEPS || random.nextInt(2 * population) < live.size()) {
        List<Live> endable = live.stream().filter(one -> mayCancel || one.ahead.isEmpty()).toList();
        Live ending = endable.get(random.nextInt(endable.size()));
        live.remove(ending);
        live.forEach(one -> one.ahead.remove(ending));
        ending.end.run();
      } else {
        Live added = start.apply(Uses.draw(random, reach, modes, step > population));
        live.stream().filter(one -> one.uses.conflictsWith(added.uses)).forEach(added.ahead::add);
        live.add(added);
      }
      for (Live one : live) {
        if (one.hasTurn.getAsBoolean() != one.ahead.isEmpty()) {
          throw new AssertionError(
              "Step " + step + ": " + one.uses + " behind " + one.ahead.size());
        }
      }
    }
  }

  private Live step(Uses uses) {
    Transaction txn = enqueue(uses.keys());
    return new Live(uses, txn::tryAwait, txn::close, new HashSet<>());
  }

  private Live call(Uses uses) {
    AtomicBoolean started = new AtomicBoolean();
    CompletableFuture<Void> stage = new CompletableFuture<>();
    CompletableFuture<Void> future =
        scheduler.composeAsync(
            uses.keys(),
            Runnable::run,
            () -> {
              started.set(true);
              return stage;
            });
    Runnable end =
        () -> assertThat(started.get() ? stage.complete(null) : future.cancel(true)).isTrue();
    return new Live(uses, started::get, end, new HashSet<>());
  }
}
