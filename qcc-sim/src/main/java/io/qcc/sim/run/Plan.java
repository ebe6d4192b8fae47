package io.qcc.sim.run;

import java.time.Duration;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * How a workload is run.
 *
 * @param warmupTxnsPerWorker the number of transactions after which a worker stops warming up, if
 *     the time has not run out
 * @param txnsPerWorker the number of measured transactions after which a worker stops
 * @param duration when all workers stop, if they have not yet
 * @param sampleEvery one in so many transactions is timed
 */
public record Plan(
    int workers,
    Warmup warmup,
    long warmupTxnsPerWorker,
    long txnsPerWorker,
    @Nullable Duration duration,
    long seed,
    int sampleEvery,
    ThreadFactory threads) {
  double fractionDone(long committed, long elapsedNanos) {
    double byCount = (double) committed / workers / txnsPerWorker;
    return duration == null
        ? byCount
        : Math.max(byCount, (double) elapsedNanos / duration.toNanos());
  }
}
