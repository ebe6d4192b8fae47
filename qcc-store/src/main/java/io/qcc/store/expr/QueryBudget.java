package io.qcc.store.expr;

import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one query may spend, and the signal to stop it. Thread-safe. */
public final class QueryBudget {
  /** It is read once, since in a container each reading may go to the file system. */
  public static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  public final int threads;
  private final long memoryBytes;
  private final long freeStatementBytes;
  private final long timeoutNanos;
  private final BooleanSupplier cancelled;
  private final boolean interruptible;

  /** Written only by the statement's own thread, before any helper starts. */
  private long startNanos = System.nanoTime();

  /** Whether the query's own thread has been interrupted while it waited for its helpers. */
  private volatile boolean interrupted;

  /** Null unless it is that of a call in a log. Set before it is shared. */
  private @Nullable CallLimits callLimits;

  private int ticks;
  private final AtomicLong usedBytes = new AtomicLong();

  /** A statement's tree counts against the memory only beyond its free bytes. */
  public QueryBudget(
      long memoryBytes,
      long freeStatementBytes,
      long timeoutNanos,
      int threads,
      BooleanSupplier cancelled) {
    this(memoryBytes, freeStatementBytes, timeoutNanos, threads, cancelled, true);
  }

  private QueryBudget(
      long memoryBytes,
      long freeStatementBytes,
      long timeoutNanos,
      int threads,
      BooleanSupplier cancelled,
      boolean interruptible) {
    this.interruptible = interruptible;
    this.memoryBytes = memoryBytes;
    this.freeStatementBytes = freeStatementBytes;
    this.timeoutNanos = timeoutNanos;
    this.threads = threads;
    this.cancelled = cancelled;
  }

  /** Returns a budget that nothing reaches, for work that no query may cut short. */
  public static QueryBudget unlimited() {
    return new QueryBudget(Long.MAX_VALUE, 0, Long.MAX_VALUE, 1, () -> false, false);
  }

  /** Returns the budget that all statements of a call in a log share: see {@link CallLimits}. */
  public static QueryBudget ofLoggedCall() {
    QueryBudget budget =
        new QueryBudget(CallLimits.MAX_BYTES, 0, Long.MAX_VALUE, 1, () -> false, false);
    budget.callLimits = new CallLimits();
    return budget;
  }

  /** Returns a budget that only a cancel, an interrupt or a time-out stops. */
  public static QueryBudget until(long timeoutNanos, BooleanSupplier cancelled) {
    return new QueryBudget(Long.MAX_VALUE, 0, timeoutNanos, 1, cancelled, true);
  }

  /** Returns a budget with a limit on memory alone. An interrupt is kept for later. */
  public static QueryBudget of(long memoryBytes) {
    return new QueryBudget(
        memoryBytes, 2 * memoryBytes, Long.MAX_VALUE, PROCESSORS, () -> false, false);
  }

  /** Returns the budget for another run of its statement, which stops when another budget does. */
  public QueryBudget forRunWithin(QueryBudget limits) {
    QueryBudget again =
        new QueryBudget(
            memoryBytes,
            freeStatementBytes,
            limits.timeoutNanos,
            threads,
            limits.cancelled,
            limits.interruptible);
    again.startNanos = limits.startNanos;
    return again;
  }

  /** Call for each page, or for as much work. */
  public void check() {
    if (cancelled.getAsBoolean()
        || (interruptible && (interrupted || Thread.currentThread().isInterrupted()))) {
      throw new QueryCancelledException();
    } else if (timeoutNanos != Long.MAX_VALUE && System.nanoTime() - startNanos > timeoutNanos) {
      throw new QueryTimedOutException();
    }
  }

  /** Passes an interrupt of the query's own thread on to its helpers, which cannot see it. */
  public void noteInterrupt() {
    interrupted = true;
  }

  /** Runs a wait for the disk, whose time does not count towards the time-out. */
  public <T> T untimed(Supplier<T> wait) {
    if (timeoutNanos == Long.MAX_VALUE) {
      return wait.get();
    }
    long before = System.nanoTime();
    T result = wait.get();
    startNanos += System.nanoTime() - before;
    return result;
  }

  /** Call for each small step on the query's own thread. */
  public void tick() {
    if (++ticks % 1024 == 0) {
      check();
    }
  }

  /** Counts visits of rows, whose number must be the same on every replica. */
  public void countVisits(long rows) {
    if (callLimits != null) {
      callLimits.visit(rows);
    }
  }

  /** Counts rows that are about to be changed, and their copies. */
  public void countChanges(long rows, int columns) {
    if (callLimits != null) {
      callLimits.change(rows);
      charge(rows * columns * 2 * Long.BYTES);
    }
  }

  /** Returns nothing, with the memory given back, if the work fails other than by being stopped. */
  public <T> Optional<T> attempt(Supplier<T> work) {
    long before = usedBytes.get();
    try {
      return Optional.of(work.get());
    } catch (CancellationException stopped) {
      throw stopped;
    } catch (IllegalArgumentException | IllegalStateException | ArithmeticException e) {
      usedBytes.set(before);
      return Optional.empty();
    }
  }

  public long usedBytes() {
    return usedBytes.get();
  }

  public boolean hasRoomFor(long bytes) {
    return usedBytes.get() + bytes <= memoryBytes;
  }

  /** Counts the statement's tree, before it is made. */
  public void holdStatement(long bytes) {
    if (bytes > freeStatementBytes
        && usedBytes.addAndGet(bytes - freeStatementBytes) > memoryBytes) {
      throw new QueryMemoryException(
          "The statement is too long to parse: it needs about "
              + (bytes >> 20)
              + " MiB of memory. Split it, or allow more");
    }
  }

  /** Counts memory that is taken, or with a negative number given back. */
  public void charge(long bytes) {
    if (usedBytes.addAndGet(bytes) > memoryBytes && bytes > 0) {
      if (callLimits != null) {
        throw CallLimits.outOfMemory();
      }
      throw new QueryMemoryException(
          "The query needs more than its "
              + (memoryBytes >> 10)
              + " KiB of memory: narrow it, or allow more");
    }
  }
}
