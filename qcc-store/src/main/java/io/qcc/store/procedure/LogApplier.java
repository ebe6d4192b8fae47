package io.qcc.store.procedure;

import io.qcc.store.core.Database;
import io.qcc.store.session.Session;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sync.Latch;
import io.qcc.store.txn.TransactionRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The thread that applies a log, and the queue of its steps. Thread-safe.
 *
 * <p>Steps run in the order in which they were queued, so any step is a barrier. Each completes its
 * future outside the gate, so a callback may read the store. Once a step has failed the store,
 * every later one fails too, and the position stays at the last entry that was applied whole.
 */
public final class LogApplier {
  private static final int MAX_WAITING_STEPS = 64;

  /** SQL is refused for its depth long before this is full, so no outcome depends on the stack. */
  private static final long STACK_BYTES = 64 << 20;

  private final Database database;
  private final Routine.Registry registry;
  private final CallRunner calls;
  private final EntryApplier entries;
  private final Thread thread = new Thread(null, this::loop, "qcc-applier", STACK_BYTES, false);
  private final BlockingQueue<Runnable> steps = new LinkedBlockingQueue<>();
  private final Semaphore room = new Semaphore(MAX_WAITING_STEPS);
  private final Latch ended = new Latch();

  /** That of the last checkpoint, until a caller of close has been told. */
  private final AtomicReference<@Nullable RuntimeException> closingFailure =
      new AtomicReference<>();

  /** Only its own thread uses this. */
  private boolean hasEnded;

  // These are guarded by this object, under which steps are queued.
  private long lastPosition = -1;
  private boolean closed;

  public LogApplier(
      Database database,
      TransactionRunner runner,
      Session session,
      Routine.Registry registry,
      int threads) {
    this.database = database;
    this.registry = registry;
    this.calls =
        new CallRunner(
            database, runner, new SqlRoutines(database, runner, session), registry, threads);
    this.entries =
        database.logGate.inEntry(
            () -> {
              database.requireWritable();
              Receipts receipts = new Receipts(database, runner, session);
              database.settleCatalog();
              return new EntryApplier(database, receipts, calls);
            });
  }

  /** Has even short calls run in parallel, for a test. Call it before the first entry. */
  public void preferParallel() {
    calls.minParallelNanos = 0;
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns a batch in which each call that this replica could not run is one that fails. */
  public BatchSpec admit(BatchSpec batch) {
    List<CallSpec> admitted = new ArrayList<>(batch.calls());
    admitted.replaceAll(
        call ->
            SqlRoutines.has(call) || registry.find(call.name(), call.version()) != null
                ? call
                : call.refused());
    return new BatchSpec(batch.id(), batch.expiresMillis(), admitted);
  }

  /** Queues an entry, and waits while the queue is full. */
  public CompletableFuture<List<byte[]>> submit(
      long position, long timeMillis, long seed, BatchSpec batch) {
    return enqueue(
        () -> {
          if (position <= lastPosition) {
            throw Refusal.INVALID_ARGUMENT.of(
                "Position " + position + " must be above " + lastPosition);
          }
          lastPosition = position;
        },
        () -> database.logGate.inEntry(() -> applyOrFail(position, timeMillis, seed, batch)));
  }

  /** Queues work that runs once all earlier entries are applied, and before any later one. */
  public <T> CompletableFuture<T> afterEntries(Supplier<T> work) {
    return enqueue(() -> {}, work);
  }

  public synchronized boolean isClosed() {
    return closed;
  }

  /** Throws on its own thread, which closing waits for. */
  public void refuseCallback() {
    database.logGate.refuseProcedure();
    if (Thread.currentThread() == thread) {
      throw Obstacle.IN_USE.of("close in a callback would wait for itself");
    }
  }

  /** Applies what is queued, and makes that durable unless the store has failed. */
  public void close() {
    refuseCallback();
    synchronized (this) {
      if (!closed) {
        closed = true;
        steps.add(this::end);
      }
    }
    ended.await();
    RuntimeException failure = closingFailure.getAndSet(null);
    if (failure != null) {
      throw failure;
    }
  }

  /** The checkpoint is made here, so that no caller of close returns before it. */
  private void end() {
    hasEnded = true;
    try {
      if (database.health.isGood()) {
        database.checkpoint();
      }
    } catch (RuntimeException | Error e) {
      closingFailure.set(database.health.fail(e));
    }
  }

  /** The store is failed within the gate, so that nobody sees half an entry. */
  private List<byte[]> applyOrFail(long position, long timeMillis, long seed, BatchSpec batch) {
    try {
      return entries.apply(position, timeMillis, seed, batch);
    } catch (RuntimeException | Error e) {
      database.health.tornBy = database.health.tornBy == null ? e : database.health.tornBy;
      throw database.health.refusal();
    }
  }

  /** A callback takes no room, since only its own thread could make any. */
  private <T> CompletableFuture<T> enqueue(Runnable check, Supplier<T> work) {
    database.logGate.refuseProcedure();
    int permits = Thread.currentThread() == thread ? 0 : 1;
    CompletableFuture<T> result = new CompletableFuture<>();
    Runnable step =
        () -> {
          room.release(permits);
          try {
            database.requireOpen();
            database.health.check();
            result.complete(work.get());
          } catch (RuntimeException | Error e) {
            result.completeExceptionally(e);
          }
        };
    room.acquireUninterruptibly(permits);
    boolean queued = false;
    try {
      synchronized (this) {
        if (closed) {
          throw Obstacle.WRONG_STATE.of("The log is closed");
        }
        check.run();
        queued = steps.add(step);
      }
    } finally {
      room.release(queued ? 0 : permits);
    }
    return result;
  }

  private void loop() {
    try (calls) {
      while (!hasEnded) {
        take().run();
      }
    } finally {
      ended.open(true);
    }
  }

  private Runnable take() {
    while (true) {
      try {
        return steps.take();
      } catch (InterruptedException ofSomeCallback) {
        // Only closing ends this thread, or the queued futures would never complete.
      }
    }
  }
}
