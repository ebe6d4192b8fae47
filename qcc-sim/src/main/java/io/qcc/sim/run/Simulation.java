package io.qcc.sim.run;

import io.qcc.sim.workload.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.HdrHistogram.AtomicHistogram;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** One run of a workload: starts the workers together, watches them, and gathers their figures. */
public final class Simulation {
  private static final int QUIET_TICKS = 3;
  private static final int QUIET_COMPILER_MILLIS = 10;
  private static final int MAX_HISTOGRAMS = 16;

  private final Workload workload;
  private final Plan plan;
  private final List<Worker> workers = new ArrayList<>();
  private final List<Histogram> histograms;
  private final Phase warming;
  private final Phase measured;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  private Simulation(Workload workload, Plan plan) {
    this.workload = workload;
    this.plan = plan;
    this.histograms =
        Stream.generate(Simulation::newHistogram)
            .limit(Math.min(MAX_HISTOGRAMS, plan.workers()))
            .toList();
    this.warming = new Phase(plan.workers());
    this.measured = new Phase(plan.workers());
  }

  public static Measurement run(Workload workload, Plan plan, Progress progress)
      throws InterruptedException {
    Simulation simulation = new Simulation(workload, plan);
    try {
      return simulation.measure(progress);
    } finally {
      simulation.warming.abandon();
      simulation.measured.abandon();
    }
  }

  private Measurement measure(Progress progress) throws InterruptedException {
    SplittableRandom seeds = new SplittableRandom(plan.seed());
    for (int number = 0; number < plan.workers(); number++) {
      Worker worker = new Worker(plan, histograms.get(number % histograms.size()));
      workers.add(worker);
      long seed = seeds.nextLong();
      Thread thread = plan.threads().newThread(() -> work(worker, seed));
      thread.setName("worker-" + number);
      thread.start();
    }
    warmUp(progress);
    workers.forEach(Worker::reset);
    histograms.forEach(Histogram::reset);
    workload.resetStatistics();
    long start = System.nanoTime();
    measured.go.countDown();
    watch(start, progress);
    long elapsedNanos = System.nanoTime() - start;
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    } else if (thrown != null) {
      throw new IllegalStateException("A worker failed: " + thrown.getMessage(), thrown);
    }
    progress.update(commits().getSum(), 1);
    return summarize(elapsedNanos);
  }

  private void work(Worker worker, long seed) {
    boolean warm = false;
    try {
      // Made on its own thread, so that no two clients' state shares a cache line.
      Draws draws = new Draws(seed);
      Runnable client = workload.newClient(draws);
      warming.go.await();
      worker.warmUp(client, warming);
      warm = true;
      warming.ended.countDown();
      measured.go.await();
      draws.restart();
      worker.run(client, plan.txnsPerWorker(), measured);
    } catch (InterruptedException | RuntimeException | Error e) {
      failure.compareAndSet(null, e);
      warming.stopped = true;
      measured.stopped = true;
    } finally {
      if (!warm) {
        warming.ended.countDown();
      }
      measured.ended.countDown();
    }
  }

  private void warmUp(Progress progress) throws InterruptedException {
    Warmup warmup = plan.warmup();
    long start = System.nanoTime();
    long compilerMillis = 0;
    int quietTicks = 0;
    if (warmup.longest().isZero()) {
      warming.stopped = true;
    }
    warming.go.countDown();
    while (!warming.awaitTick(start, warmup.longest())) {
      progress.update(0, 0);
      if (warmup.untilCompiled()) {
        long before = compilerMillis;
        compilerMillis = Warmup.compilerMillis();
        quietTicks = compilerMillis - before < QUIET_COMPILER_MILLIS ? quietTicks + 1 : 0;
        if (quietTicks == QUIET_TICKS) {
          warming.stopped = true;
        }
      }
    }
  }

  private void watch(long start, Progress progress) throws InterruptedException {
    while (!measured.awaitTick(start, plan.duration())) {
      long committed = commits().getSum();
      progress.update(committed, plan.fractionDone(committed, System.nanoTime() - start));
    }
  }

  private Measurement summarize(long elapsedNanos) {
    Histogram latencyNanos = newHistogram();
    histograms.forEach(latencyNanos::add);
    LongSummaryStatistics commits = commits();
    return new Measurement(
        commits.getSum(),
        elapsedNanos,
        latencyNanos,
        workers.stream().mapToLong(Worker::longestNanos).max().orElseThrow(),
        commits.getSum() == 0 ? 1 : commits.getMin() / commits.getAverage());
  }

  private LongSummaryStatistics commits() {
    return workers.stream().mapToLong(Worker::committed).summaryStatistics();
  }

  private static Histogram newHistogram() {
    return new AtomicHistogram(TimeUnit.HOURS.toNanos(1), 2);
  }
}
