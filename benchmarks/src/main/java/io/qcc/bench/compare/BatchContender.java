package io.qcc.bench.compare;

import io.qcc.sim.run.Threads;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/**
 * A workload whose turn is a number of transactions, and not a time. It is for work that changes as
 * its data grows: each side gets the same requests on the same data, however fast it is. For that
 * reason too, the warm-up runs on other data, which is thrown away.
 *
 * @param batch how many transactions each thread runs in a turn
 */
public record BatchContender(String name, int threads, int batch, Opener opener)
    implements Contender {

  /** Sets up a workload. */
  public interface Opener {
    Workload openIn(Path emptyFolder) throws Exception;
  }

  @Override
  public Entrant start(Pace pace) throws Exception {
    Run warmup = new Run(this);
    long end = System.nanoTime() + pace.warmup().multipliedBy(2).toNanos();
    do {
      warmup.takeTurn();
    } while (System.nanoTime() - end < 0);
    warmup.finish();
    Run measured = new Run(this);
    System.gc();
    return measured;
  }

  private static final class Run implements Entrant {
    private final Scratch scratch = new Scratch();
    private final List<Callable<Object>> clients = new ArrayList<>();
    private final List<Sample> samples = new ArrayList<>();
    private final Workload workload;
    private final ExecutorService pool;
    private final int perTurn;

    Run(BatchContender contender) throws Exception {
      this.workload = contender.opener.openIn(scratch.folder());
      this.pool = Executors.newFixedThreadPool(contender.threads, Threads.platform());
      this.perTurn = contender.threads * contender.batch;
      for (int seed = 0; seed < contender.threads; seed++) {
        Runnable client = workload.newClient(new SplittableRandom(seed));
        clients.add(Executors.callable(() -> repeat(client, contender.batch)));
      }
    }

    @Override
    public void takeTurn() throws InterruptedException, ExecutionException {
      long start = System.nanoTime();
      for (Future<Object> client : pool.invokeAll(clients)) {
        client.get();
      }
      samples.add(Sample.of(perTurn * 1e9 / (System.nanoTime() - start)));
    }

    @Override
    public List<Sample> finish() throws IOException {
      pool.shutdown();
      Faults faults = new Faults();
      try (scratch;
          workload) {
        workload.validate(faults);
      }
      if (faults.count() > 0) {
        throw new IllegalStateException("Invalid result: " + faults.named());
      }
      return samples;
    }

    private static void repeat(Runnable client, int times) {
      for (int i = 0; i < times; i++) {
        client.run();
      }
    }
  }
}
