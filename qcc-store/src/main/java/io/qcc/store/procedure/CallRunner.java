package io.qcc.store.procedure;

import io.qcc.api.Keys;
import io.qcc.api.OrderedExecutor;
import io.qcc.store.core.Database;
import io.qcc.store.core.LogGate;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.RowKey;
import io.qcc.store.txn.LoggedCalls;
import io.qcc.store.txn.TransactionRunner;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Runs the calls of one entry, each as a transaction, with the outcomes that they would have one
 * after the other. Confined to the applier's thread.
 *
 * <p>Nothing else writes, so calls that run in turn need no keys at all, and for short ones that is
 * fastest. Once calls have been seen to take long, it hands them to the ordered executor, which
 * runs those together that share no row. A statement of SQL may change the catalog, and so runs
 * alone.
 */
final class CallRunner implements AutoCloseable {
  /** A call must take this long to pay for its keys and for handing it over. */
  private static final long MIN_PARALLEL_NANOS = 20_000;

  private final Database database;
  private final TransactionRunner runner;
  private final SqlRoutines sql;
  private final Routine.Registry registry;
  private final int threads;
  private @Nullable OrderedExecutor executor;

  /** The time of a call of late. It chooses only how calls run, and never how they end. */
  private long nanosPerCall;

  /** Tests lower it, before the first entry. */
  long minParallelNanos = MIN_PARALLEL_NANOS;

  CallRunner(
      Database database,
      TransactionRunner runner,
      SqlRoutines sql,
      Routine.Registry registry,
      int threads) {
    this.database = database;
    this.runner = runner;
    this.sql = sql;
    this.registry = registry;
    this.threads = threads;
  }

  /** Returns the means to run the calls of one entry, and to set their outcomes. */
  Entry entry(List<CallSpec> calls, LocalDateTime time, long seed, byte[][] outcomes) {
    return new Entry(calls, time, seed, outcomes);
  }

  @Override
  public void close() {
    if (executor != null) {
      executor.close();
    }
  }

  /** The calls of one entry. */
  final class Entry {
    private final List<CallSpec> calls;
    private final LocalDateTime time;
    private final long seed;

    /** A worker sets its call's element before it counts the latch down. */
    private final byte[][] outcomes;

    Entry(List<CallSpec> calls, LocalDateTime time, long seed, byte[][] outcomes) {
      this.calls = calls;
      this.time = time;
      this.seed = seed;
      this.outcomes = outcomes;
    }

    /** Runs each call in a range whose outcome is null, and sets that. */
    void run(int from, int to) {
      int first = from;
      for (int index = from; index < to; index++) {
        if (outcomes[index] == null && calls.get(index).name().startsWith(CallSpec.BUILT_IN)) {
          runProcedures(first, index);
          outcomes[index] = sql.run(calls.get(index), time);
          first = index + 1;
        }
      }
      runProcedures(first, to);
    }

    private void runProcedures(int from, int to) {
      int count = to - from;
      if (count > 0) {
        boolean parallel = threads > 1 && count > 1 && nanosPerCall >= minParallelNanos;
        long nanos = parallel ? inParallel(from, to) : inTurn(from, to);
        nanosPerCall += (nanos / count - nanosPerCall) / 4;
      }
    }

    private long inTurn(int from, int to) {
      long start = System.nanoTime();
      for (int index = from; index < to; index++) {
        Routine.Prepared call = prepare(index);
        if (call != null) {
          execute(index, call);
        }
      }
      return System.nanoTime() - start;
    }

    private long inParallel(int from, int to) {
      OrderedExecutor workers = executor != null ? executor : database.scheduler.ordered(threads);
      executor = workers;
      LongAdder nanos = new LongAdder();
      List<CompletableFuture<?>> running = new ArrayList<>();
      try {
        for (int next = from; next < to; next++) {
          int index = next;
          Routine.Prepared asked = prepare(index);
          if (asked == null) {
            continue;
          }
          // The procedure may use its set of rows again for the next call.
          Routine.Prepared call =
              new Routine.Prepared(LoggedCalls.copyOf(asked.declared()), asked.work());
          Keys keys = LoggedCalls.keysUnlessTooMany(call.declared());
          if (keys == null) {
            awaitAll(running);
            timed(index, call, nanos);
          } else {
            running.add(
                workers.submit(
                    keys,
                    () ->
                        database.logGate.as(
                            LogGate.Role.RUNNING, () -> timed(index, call, nanos))));
          }
        }
      } finally {
        awaitAll(running); // No worker may write once the entry has let go of the gate.
      }
      return nanos.sum();
    }

    private boolean timed(int index, Routine.Prepared call, LongAdder nanos) {
      long start = System.nanoTime();
      try {
        execute(index, call);
      } catch (RuntimeException | Error e) {
        database.health.note(e); // The keys are still held, so no later call can commit first.
      }
      nanos.add(System.nanoTime() - start);
      return true;
    }

    /** Returns null if the call has its outcome already. */
    private Routine.@Nullable Prepared prepare(int index) {
      if (outcomes[index] != null) {
        return null;
      }
      CallSpec call = calls.get(index);
      Routine routine = registry.find(call.name(), call.version());
      if (routine == null) {
        throw new IllegalStateException(SqlRoutines.missing(call));
      }
      try {
        Routine.Prepared prepared =
            database.logGate.as(
                LogGate.Role.DECLARING,
                () -> routine.prepare(call.values(), time, RowKey.mix(RowKey.mix(seed) + index)));
        LoggedCalls.forEachTable(prepared.declared(), database, Receipts::refuseUse);
        return prepared;
      } catch (Throwable thrown) {
        outcomes[index] = Outcomes.ofFailure(LoggedCalls.unlessOfTheMachine(thrown, database));
        return null;
      }
    }

    private void execute(int index, Routine.Prepared call) {
      Throwable failure =
          LoggedCalls.run(
              runner, call.declared(), time, rows -> outcomes[index] = call.work().run(rows));
      Thread.interrupted(); // A procedure's interrupt must not reach the thread's next call.
      if (failure != null) {
        outcomes[index] = Outcomes.ofFailure(failure);
      }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback is its last use.
    private void awaitAll(List<CompletableFuture<?>> running) {
      Latch ended = new Latch();
      CompletableFuture.allOf(running.toArray(CompletableFuture<?>[]::new))
          .whenComplete(
              (none, failure) -> {
                if (failure != null) {
                  database.health.note(failure); // The executor itself has failed.
                }
                ended.open(true);
              });
      ended.await();
      running.clear();
    }
  }
}
