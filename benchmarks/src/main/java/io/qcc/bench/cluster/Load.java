package io.qcc.bench.cluster;

import io.qcc.bench.compare.Sample;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** Makes calls for a time, and counts them. A turn lasts until its last call is acknowledged. */
final class Load {
  private static final long MAX_NANOS = Duration.ofMinutes(10).toNanos();

  private long acknowledged;

  /** A blocking call, by one of the numbered callers. */
  interface Call {
    void make(int caller) throws Exception;
  }

  long acknowledged() {
    return acknowledged;
  }

  Sample blocking(Call call, int callers, Duration time) throws Exception {
    Histogram nanos = new ConcurrentHistogram(MAX_NANOS, 3);
    long start = System.nanoTime();
    List<FutureTask<Boolean>> threads = new ArrayList<>();
    for (int i = 0; i < callers; i++) {
      int caller = i;
      threads.add(
          new FutureTask<>(
              () -> {
                do {
                  long sent = System.nanoTime();
                  call.make(caller);
                  nanos.recordValue(System.nanoTime() - sent);
                } while (System.nanoTime() - start < time.toNanos());
                return true;
              }));
      new Thread(threads.get(i)).start();
    }
    for (FutureTask<Boolean> thread : threads) {
      thread.get();
    }
    return sample(nanos, start);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback keeps any failure.
  Sample asynchronous(Supplier<CompletableFuture<?>> call, int inFlight, Duration time)
      throws InterruptedException {
    Histogram nanos = new ConcurrentHistogram(MAX_NANOS, 3);
    Semaphore window = new Semaphore(inFlight);
    AtomicReference<Throwable> failed = new AtomicReference<>();
    long start = System.nanoTime();
    do {
      window.acquire();
      long sent = System.nanoTime();
      call.get()
          .whenComplete(
              (result, failure) -> {
                if (failure != null) {
                  failed.set(failure);
                }
                nanos.recordValue(System.nanoTime() - sent);
                window.release();
              });
    } while (System.nanoTime() - start < time.toNanos());
    window.acquire(inFlight);
    if (failed.get() != null) {
      throw new IllegalStateException("A call failed", failed.get());
    }
    return sample(nanos, start);
  }

  private Sample sample(Histogram nanos, long start) {
    acknowledged += nanos.getTotalCount();
    return new Sample(
        nanos.getTotalCount() * 1e9 / (System.nanoTime() - start),
        nanos.getValueAtPercentile(50) / 1e3,
        nanos.getValueAtPercentile(99) / 1e3,
        Double.NaN,
        Double.NaN);
  }
}
