package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.api.Stats;
import io.qcc.api.Transaction;
import io.qcc.engine.Qcc;
import io.qcc.sim.workload.Accesses;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Work;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Random transactions, time-outs, interrupts, exceptions and yields, judged by their history. */
class TortureTest {
  private static final int THREADS = 6;
  private static final int ROWS = 8;
  private static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 3);

  @RegisterExtension final Actors actors = new Actors();

  static Stream<Arguments> seedsAndQueues() {
    return LongStream.range(0, ROUNDS)
        .boxed()
        .flatMap(seed -> Stream.of(2, 4).map(queues -> Arguments.of(seed, queues)));
  }

  @ParameterizedTest(name = "seed {0} on {1} queues")
  @MethodSource("seedsAndQueues")
  void everyHistoryIsStrictlySerializable(long seed, int queues) {
    try (Scheduler scheduler = Qcc.builder().queues(queues).build()) {
      assertThat(torture(scheduler, seed, true).named()).isEmpty();
      assertThat(scheduler.dump().lines()).isEmpty();
      Stats stats = scheduler.stats();
      assertThat(List.of(stats.waits(), stats.timeouts(), stats.interrupts())).doesNotContain(0L);
    }
  }

  @Test
  void aSchedulerThatIgnoresReadsIsCaught() {
    try (Scheduler scheduler = Qcc.create()) {
      assertThat(torture(scheduler, 1, false).named()).anyMatch(fault -> fault.contains("cycle"));
    }
  }

  private Faults torture(Scheduler scheduler, long seed, boolean declareReads) {
    long[] counters = new long[ROWS];
    Queue<Trace> history = new ConcurrentLinkedQueue<>();
    AtomicReferenceArray<Thread> threads = new AtomicReferenceArray<>(THREADS);
    actors.runAll(
        THREADS,
        number -> {
          threads.set(number, Thread.currentThread());
          Random random = new Random(seed * THREADS + number);
          Client client = new Client(scheduler, counters, random, declareReads);
          List<Trace> traces = new ArrayList<>();
          for (int i = 0; i < 10_000; i++) {
            Thread victim = threads.get(random.nextInt(THREADS));
            if (victim != null && random.nextInt(40) == 0) {
              victim.interrupt();
            }
            long start = System.nanoTime();
            if (client.tryCommit()) {
              traces.add(Trace.of("client " + number, i, start, System.nanoTime(), client.rows));
            }
          }
          history.addAll(traces);
        });
    Faults faults = new Faults();
    new HistoryChecker(List.copyOf(history), faults).check();
    return faults;
  }

  private static final class Client {
    final Accesses rows = new Accesses(ROWS, Work.NONE);
    private final Keys keys = Keys.create();
    private final Scheduler scheduler;
    private final long[] counters;
    private final Random random;
    private final boolean declareReads;

    Client(Scheduler scheduler, long[] counters, Random random, boolean declareReads) {
      this.scheduler = scheduler;
      this.counters = counters;
      this.random = random;
      this.declareReads = declareReads;
    }

    boolean tryCommit() {
      rows.clear();
      keys.clear();
      for (int row : random.ints(1 + random.nextInt(4), 0, ROWS).distinct().toArray()) {
        boolean write = random.nextBoolean();
        rows.add(row, write);
        if (write || declareReads) {
          keys.add(row, write);
        }
      }
      Duration timeout = Duration.ofNanos(random.nextInt(200_000) - 20_000);
      try {
        return switch (random.nextInt(3)) {
          case 0 -> scheduler.call(keys, this::body);
          case 1 -> scheduler.tryRun(keys, timeout, this::body);
          default -> opportunistically(timeout);
        };
      } catch (InterruptedException | IOException givenUp) {
        return false;
      }
    }

    private boolean opportunistically(Duration timeout) throws InterruptedException, IOException {
      try (Transaction txn = scheduler.acquire()) {
        txn.declare(keys).snapshot();
        read();
        txn.enqueue();
        maybeYield();
        boolean granted =
            switch (random.nextInt(4)) {
              case 0 -> txn.tryAwait();
              case 1 -> txn.tryAwait(timeout) || txn.tryAwait(timeout);
              default -> txn.await(timeout);
            };
        if (!granted) {
          return false;
        }
        if (!txn.snapshotValid()) {
          read();
        }
        return write();
      }
    }

    private boolean body() throws IOException {
      read();
      return write();
    }

    private void read() {
      for (int i = 0; i < rows.size(); i++) {
        rows.see(i, counters[rows.row(i)]);
        maybeYield();
      }
    }

    private boolean write() throws IOException {
      if (random.nextInt(50) == 0) {
        throw new IOException("planned");
      }
      rows.writeBackTo(counters);
      return true;
    }

    private void maybeYield() {
      if (random.nextInt(16) == 0) {
        Thread.yield();
      }
    }
  }
}
