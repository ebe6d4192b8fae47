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

  /** Runs each call whose outcome is null, and sets that. */
  void run(List<CallSpec> calls, LocalDateTime time, long seed, byte[] @Nullable [] outcomes) {
    Entry entry = new Entry(calls, time, seed, outcomes);
    List<Integer> waiting = new ArrayList<>();
    for (int i = 0; i < calls.size(); i++) {
      if (outcomes[i] == null && calls.get(i).name().startsWith(CallSpec.BUILT_IN)) {
        entry.runAll(waiting);
        waiting.clear();
        outcomes[i] = sql.run(calls.get(i), time);
      } else if (outcomes[i] == null) {
        waiting.add(i);
      }
    }
    entry.runAll(waiting);
  }

  @Override
  public void close() {
    if (executor != null) {
      executor.close();
    }
  }

  private final class Entry {
    private final List<CallSpec> calls;
    private final LocalDateTime time;
    private final long seed;

    /** A worker sets its call's element before it counts the latch down. */
    private final byte[] @Nullable [] outcomes;

    Entry(List<CallSpec> calls, LocalDateTime time, long seed, byte[] @Nullable [] outcomes) {
      this.calls = calls;
      this.time = time;
      this.seed = seed;
      this.outcomes = outcomes;
    }

    void runAll(List<Integer> indexes) {
      if (indexes.isEmpty()) {
        return;
      }
      boolean parallel = threads > 1 && indexes.size() > 1 && nanosPerCall >= MIN_PARALLEL_NANOS;
      long nanos = parallel ? inParallel(indexes) : inTurn(indexes);
      nanosPerCall += (nanos / indexes.size() - nanosPerCall) / 4;
    }

    private long inTurn(List<Integer> indexes) {
      long start = System.nanoTime();
      for (int index : indexes) {
        Routine.Prepared call = prepare(index);
        if (call != null) {
          execute(index, call);
        }
      }
      return System.nanoTime() - start;
    }

    private long inParallel(List<Integer> indexes) {
      executor = executor != null ? executor : database.scheduler.ordered(threads);
      LongAdder nanos = new LongAdder();
      List<CompletableFuture<?>> running = new ArrayList<>();
      try {
        for (int index : indexes) {
          Routine.Prepared asked = prepare(index);
          // The procedure may use its set of rows again for the next call.
          Routine.Prepared call =
              asked == null
                  ? null
                  : new Routine.Prepared(LoggedCalls.copyOf(asked.declared()), asked.work());
          Keys keys = call == null ? null : LoggedCalls.keysUnlessTooMany(call.declared());
          if (call != null && keys == null) {
            awaitAll(running);
            execute(index, call);
          } else if (call != null && keys != null) {
            running.add(
                executor.submit(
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

    /** Returns null if the call has failed already. */
    private Routine.@Nullable Prepared prepare(int index) {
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
