package io.qcc.bench.cluster;

import io.qcc.bench.compare.Contender;
import io.qcc.bench.compare.Pace;
import io.qcc.bench.compare.Sample;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The contenders, and the servers that they share. A server is started when it is first needed,
 * since its JVMs take long to compile their code, and each contender makes new tables on it.
 */
public final class Clusters implements Closeable {
  /** Code that runs once for each entry is fully compiled only after some 15,000 entries. */
  private static final int FIRST_WARMUP_TIMES = 15;

  private static final int MIN_CONNECTIONS = 2;

  private @Nullable NodeProcesses nodes;
  private @Nullable Postgres postgres;

  public Contender blocking(int accounts, int callers) {
    return new Side(
        "QCC",
        pace -> {
          Duration warmup = warmup(pace);
          QccLedger ledger = new QccLedger(nodes(), accounts);
          Load load = new Load();
          load.blocking(ledger::transfer, callers, warmup);
          return run(ledger, load, time -> load.blocking(ledger::transfer, callers, time));
        });
  }

  public Contender asynchronous(int accounts, int inFlight) {
    return new Side(
        "QCC",
        pace -> {
          Duration warmup = warmup(pace);
          QccLedger ledger = new QccLedger(nodes(), accounts);
          Load load = new Load();
          load.asynchronous(ledger::transferAsync, inFlight, warmup);
          return run(
              ledger, load, time -> load.asynchronous(ledger::transferAsync, inFlight, time));
        });
  }

  /** Tries each power of two of connections up to a limit, and keeps the fastest. */
  public Contender postgres(Path binaries, int accounts, int maxConnections, IntConsumer chosen) {
    return new Side(
        "PostgreSQL",
        pace -> {
          postgres = postgres != null ? postgres : new Postgres(binaries);
          Ledger ledger = new PostgresLedger(postgres, accounts, maxConnections);
          Load load = new Load();
          load.blocking(ledger::transfer, maxConnections, pace.turn());
          int best = fastestConnections(ledger, load, maxConnections, pace.turn());
          chosen.accept(best);
          return run(ledger, load, time -> load.blocking(ledger::transfer, best, time));
        });
  }

  /** One caller of Ratis, with a state machine that only counts. */
  public Contender bareRatis() {
    return new Side(
        "a bare Ratis entry",
        pace -> {
          BareRatis ratis = new BareRatis();
          Load load = new Load();
          load.blocking(caller -> ratis.append(), 1, firstWarmup(pace));
          return new Side.Run(time -> load.blocking(caller -> ratis.append(), 1, time), ratis);
        });
  }

  /**
   * In each turn the leader is killed among callers, and started again once calls resume.
   *
   * @param pauses is told the time from each kill to the acknowledgement of a call made after it
   */
  public Contender failOver(int accounts, int callers, Consumer<Duration> pauses) {
    return new Side(
        "QCC",
        pace -> {
          QccLedger ledger = new QccLedger(nodes(), accounts);
          Load load = new Load();
          return run(
              ledger,
              load,
              time -> {
                String leader = ledger.awaitLeader();
                load.blocking(ledger::transfer, callers, time);
                long start = System.nanoTime();
                nodes().kill(leader);
                load.blocking(ledger::transfer, 1, Duration.ZERO);
                long nanos = System.nanoTime() - start;
                pauses.accept(Duration.ofNanos(nanos));
                nodes().start(List.of(leader));
                return new Sample(1e9 / nanos, nanos / 1e3, Double.NaN, Double.NaN, Double.NaN);
              });
        });
  }

  @Override
  public void close() throws IOException {
    try (Closeable qcc = nodes;
        Closeable peer = postgres) {
      nodes = null;
      postgres = null;
    }
  }

  private static int fastestConnections(Ledger ledger, Load load, int max, Duration trial)
      throws Exception {
    int best = MIN_CONNECTIONS;
    double bestRate = 0;
    for (int connections = MIN_CONNECTIONS; connections <= max; connections *= 2) {
      double rate = load.blocking(ledger::transfer, connections, trial).perSecond();
      if (rate > bestRate) {
        best = connections;
        bestRate = rate;
      }
    }
    return best;
  }

  private static Side.Run run(Ledger ledger, Load load, Side.Turn turn) {
    return new Side.Run(
        turn,
        () -> {
          try (ledger) {
            ledger.validate(load.acknowledged());
          }
        });
  }

  private Duration warmup(Pace pace) {
    return nodes == null ? firstWarmup(pace) : pace.warmup().multipliedBy(2);
  }

  private static Duration firstWarmup(Pace pace) {
    return pace.warmup().multipliedBy(FIRST_WARMUP_TIMES);
  }

  private NodeProcesses nodes() throws IOException {
    nodes = nodes != null ? nodes : new NodeProcesses(QccNode.class);
    return nodes;
  }
}
