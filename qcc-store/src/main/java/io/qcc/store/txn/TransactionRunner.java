package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.api.Transaction;
import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.disk.Health;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.sqlstate.Obstacle;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes transactions through the scheduler. Each way of running has the same steps: queue on the
 * keys, do the work in the turn, check, commit, release the keys, and only then wait for the flush.
 * Thread-safe.
 */
public final class TransactionRunner {
  /** The turn wakes a waiting statement at once, but nothing wakes it for a cancel. */
  private static final Duration CANCEL_CHECK_INTERVAL = Duration.ofMillis(50);

  private static final int MAX_CAUSES = 16;

  private final Database database;

  /** Each thread's transaction. It is weak, so a thread that outlives the store keeps nothing. */
  @SuppressWarnings("ThreadLocalUsage") // Nesting matters only within one store.
  private final ThreadLocal<WeakReference<StoreTransaction>> ofThread = new ThreadLocal<>();

  public TransactionRunner(Database database) {
    this.database = database;
  }

  /** Waits for the declared rows, runs a body on them, and commits unless it throws. */
  public <X extends Throwable> void run(Declaration declared, RowBody<X> body) throws X {
    StoreTransaction txn = admit(declared);
    try {
      txn.begin(declared, false);
      database.scheduler.run(declared.keys(), () -> txn.takeTurn(body));
    } catch (IllegalStateException e) {
      throw explained(e, txn);
    } finally {
      txn.state = StoreTransaction.IDLE;
      txn.awaitDurable(); // A failed flush outranks the body's outcome, which may rest on it.
    }
  }

  /** Does as {@link #run}, but returns false if the rows do not come in time. */
  public <X extends Throwable> boolean tryRun(
      Declaration declared, Duration timeout, RowBody<X> body) throws X, InterruptedException {
    StoreTransaction txn = admit(declared);
    try {
      txn.begin(declared, false);
      return database.scheduler.<X>tryRun(declared.keys(), timeout, () -> txn.takeTurn(body));
    } catch (IllegalStateException e) {
      throw explained(e, txn);
    } finally {
      txn.state = StoreTransaction.IDLE;
      txn.awaitDurable();
    }
  }

  /**
   * Does as {@link #run} for the claims of statements, and returns false if the turn withdraws.
   *
   * @param checkStop throws to give up the wait
   * @param afterTurn runs in any case, before the wait for the flush
   */
  public boolean tryRunClaiming(
      Collection<Claim> claims,
      Runnable checkStop,
      RowBody<RuntimeException> body,
      Runnable afterTurn) {
    Headroom.require(Headroom.STEP_KILOBYTES); // The claim must be closed, whatever happens.
    StoreTransaction txn = idleTransaction();
    Declaration declared = Claim.declare(claims, txn.ownDeclaration);
    database.admit();
    try {
      txn.begin(declared, false);
      holding(declared.keys(), checkStop, () -> txn.takeTurn(body));
      return true;
    } catch (Withdrawal withdrawn) {
      txn.forgetFlush();
      return false;
    } catch (IllegalStateException e) {
      throw explained(e, txn);
    } finally {
      txn.state = StoreTransaction.IDLE;
      afterTurn.run();
      txn.awaitDurable();
    }
  }

  /** Does as {@link #run}, but runs the body while it waits, and again if the rows change. */
  public <X extends Throwable> void runOpportunistically(Declaration declared, RowBody<X> body)
      throws X {
    Headroom.require(Headroom.STEP_KILOBYTES); // The claim must be closed, whatever happens.
    StoreTransaction txn = admit(declared);
    try (Transaction claim = database.scheduler.acquire()) {
      txn.begin(declared, false);
      int modCount = declared.modCount();
      claim.declare(declared.keys()).enqueue();
      boolean computed = !claim.tryAwait() && speculate(txn, body, claim);
      declared.requireUnchangedSince(modCount);
      claim.awaitUninterruptibly();
      txn.takeTurn(computed && claim.snapshotValid() && txn.findsAccumulatedRows() ? null : body);
    } catch (IllegalStateException e) {
      throw explained(e, txn);
    } finally {
      txn.state = StoreTransaction.IDLE;
      txn.awaitDurable();
    }
  }

  /** Runs a body whose rows a look-up finds. It starts again for as long as they have moved. */
  public <X extends Throwable> void runDiscovering(
      Declaration known, Function<RowAccess, Declaration> lookUp, RowBody<X> body) throws X {
    Deque<Declaration> attempts = new ArrayDeque<>(List.of(known.copy()));
    while (!attempts.isEmpty()) {
      Declaration declared = attempts.remove();
      run(
          declared,
          rows -> {
            Declaration needed = lookUp.apply(rows);
            if (rows.hasWritten()) {
              throw Obstacle.TRANSACTION_MISUSED.of(
                  "The look-up must not write, since it may be repeated");
            } else if (declared.covers(needed)) {
              body.run(rows);
            } else {
              attempts.add(known.copy().addAll(needed));
            }
          });
    }
  }

  /**
   * Runs work on whole tables, commits unless it throws, and returns its result.
   *
   * @param names gives the names to hold, which need not exist. The catalog may change during the
   *     wait, so it is asked again in the turn, and if a name then stands for something that is not
   *     held, the wait starts over
   * @param checkStop throws to give up the wait. Without it, an interrupt is kept for later
   */
  public <T> T callOnTables(
      Function<Catalog, HeldNames> names,
      @Nullable Runnable checkStop,
      Function<StoreTransaction, T> work) {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    refuseNesting();
    database.admit();
    database.requireWritable();
    // The work is no body, so it does not count as the thread's running transaction.
    StoreTransaction txn = new StoreTransaction(database);
    List<T> result = new ArrayList<>(1);
    try {
      while (result.isEmpty()) {
        Catalog catalog = database.catalog();
        HeldNames wanted = names.apply(catalog);
        holding(
            TableStripes.keysOf(wanted, catalog),
            checkStop,
            () -> {
              Catalog inTurn = database.catalog();
              HeldNames needed = inTurn == catalog ? wanted : names.apply(inTurn);
              if (inTurn == catalog || wanted.covers(catalog, needed, inTurn)) {
                txn.begin(needed.declarationIn(inTurn), false);
                result.add(txn.takeTurnOnTables(inTurn, work));
              }
            });
      }
    } catch (IllegalStateException e) {
      throw explained(e, txn);
    } finally {
      txn.awaitDurable();
    }
    return result.get(0);
  }

  /** Does as {@link #callOnTables}, for work with no result and a wait that cannot be given up. */
  public void runOnTables(Function<Catalog, Set<String>> names, Consumer<StoreTransaction> work) {
    callOnTables(
        names.andThen(HeldNames::writing),
        null,
        txn -> {
          work.accept(txn);
          return true;
        });
  }

  /** Returns the transaction whose body this thread is running, or null. */
  public @Nullable StoreTransaction running() {
    StoreTransaction txn = ofCurrentThread();
    return txn != null && txn.state != StoreTransaction.IDLE ? txn : null;
  }

  /** Throws inside a body, for a call that could wait for that body's own keys. */
  public void refuseNesting() {
    if (running() != null) {
      throw nested();
    }
  }

  /**
   * Runs a body whose keys the scheduler holds already, and commits unless it throws. The caller
   * sees to the flush. An inline executor may call this in the middle of the thread's own
   * transaction, which is set aside meanwhile.
   */
  <X extends Throwable> void runGranted(Declaration declared, RowBody<X> body) throws X {
    database.throttle();
    WeakReference<StoreTransaction> setAside = running() == null ? null : ofThread.get();
    StoreTransaction txn = setAside == null ? idleTransaction() : newTransaction();
    try {
      txn.begin(declared, false);
      txn.takeTurn(body);
    } finally {
      txn.state = StoreTransaction.IDLE;
      txn.forgetFlush();
      if (setAside != null) {
        ofThread.set(setAside);
      }
    }
  }

  /**
   * Runs an entry of the caller's log, whose keys are held. It counts as applied even if its body
   * throws or it breaks a constraint, since that happens wherever the log is applied.
   *
   * <p>The heap, the stack and the limits on a commit differ between stores, so a failure of those
   * says nothing of the entry. To go on without the entry would leave the log's serial result. Such
   * a failure is therefore thrown, and the caller must fail the store.
   *
   * @param positions those that its commit marks as applied, if any
   * @param time what its clock says, in UTC, or null if it has none
   * @return why the entry changed nothing, or null
   */
  @Nullable Throwable runOrdered(
      Declaration declared,
      RowBody<?> body,
      WriteSet.@Nullable PositionRange positions,
      @Nullable LocalDateTime time) {
    database.throttle();
    StoreTransaction txn = idleTransaction();
    try {
      txn.begin(declared, true);
      txn.logTime = time;
      txn.startTurn();
      Throwable failure = null;
      try {
        txn.loadRows();
        txn.run(body);
        txn.checkConstraints();
      } catch (Throwable thrown) {
        failure = thrown;
      }
      if (failure == null) {
        txn.markApplied(positions);
        failure = txn.tryCommit();
      }
      if (failure != null) {
        if (isOfTheMachine(failure)) {
          throw database.health.fail(failure);
        }
        txn.rollBack();
        txn.countAs(database.rollbacks);
        txn.markApplied(positions);
        txn.commit();
      }
      return failure;
    } finally {
      txn.state = StoreTransaction.IDLE;
      txn.rollBack();
    }
  }

  /**
   * Runs the body ahead of its turn, if a copy can be had of a state that existed.
   *
   * <p>While the claim's snapshot is valid, no writer of these rows has ended since it was taken,
   * so each row has had at most one writer, or else accumulators. A commit that was being applied
   * during the copy is whole once the writers have been waited for. If the copy lacks a part of it,
   * the comparison fails. A prefix or a whole table is read as the body goes, so it cannot be
   * compared, and waits for its turn. So does a body that may generate keys, since a discarded run
   * would leave a gap.
   */
  private boolean speculate(StoreTransaction txn, RowBody<?> body, Transaction claim) {
    if (txn.declaration().hasSpans()
        || txn.declaration().mayGenerateKeys()
        || !database.health.isGood()) {
      return false;
    }
    try {
      claim.snapshot();
      txn.loadRows();
      if (!txn.copiesAreCurrent() || !claim.snapshotValid() || !database.health.isGood()) {
        return false;
      }
      txn.run(body);
      return true;
    } catch (Throwable discarded) {
      if (discarded instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      return false; // If the failure is real, it comes again when the body has its turn.
    } finally {
      txn.forgetCatalog();
    }
  }

  private void holding(Keys keys, @Nullable Runnable checkStop, Runnable turn) {
    if (checkStop == null) {
      database.scheduler.run(keys, turn::run);
      return;
    }
    checkStop.run();
    try (Transaction claim = database.scheduler.acquire()) {
      claim.declare(keys).enqueue();
      while (!claim.tryAwait(CANCEL_CHECK_INTERVAL)) {
        checkStop.run();
      }
      turn.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new QueryCancelledException();
    }
  }

  private StoreTransaction admit(Declaration declared) {
    declared.requireOwnedBy(database);
    StoreTransaction txn = idleTransaction();
    database.admit();
    return txn;
  }

  private @Nullable StoreTransaction ofCurrentThread() {
    WeakReference<StoreTransaction> known = ofThread.get();
    return known == null ? null : known.get();
  }

  private StoreTransaction idleTransaction() {
    StoreTransaction txn = ofCurrentThread();
    if (txn == null) {
      return newTransaction();
    } else if (txn.state != StoreTransaction.IDLE) {
      throw nested();
    }
    return txn;
  }

  private StoreTransaction newTransaction() {
    StoreTransaction txn = new StoreTransaction(database);
    ofThread.set(new WeakReference<>(txn));
    return txn;
  }

  /**
   * A call that races with closing is refused by the scheduler, which the user knows nothing of.
   */
  private IllegalStateException explained(IllegalStateException failure, StoreTransaction txn) {
    boolean hadTurn = txn.state == StoreTransaction.IN_TURN || txn.state == StoreTransaction.ENDED;
    return database.isClosing() && !hadTurn ? Health.closedFailure() : failure;
  }

  private static IllegalStateException nested() {
    return Obstacle.INSIDE_TRANSACTION.of(
        "This call is nested in the body of a transaction: make it outside, or declare all rows in that one");
  }

  /** A body may have wrapped the error. Causes can form a circle, so only the first few count. */
  static boolean isOfTheMachine(Throwable failure) {
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
      if (cause instanceof VirtualMachineError || cause instanceof LinkageError) {
        return true;
      }
      cause = cause.getCause();
    }
    return false;
  }
}
