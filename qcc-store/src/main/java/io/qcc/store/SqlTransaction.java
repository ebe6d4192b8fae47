package io.qcc.store;

import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.session.InteractiveTransaction;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * A serializable transaction whose statements are not known in advance. Not thread-safe, but it may
 * pass from one thread to another.
 *
 * <p>It holds no key until its commit, so it delays nobody, even if it is abandoned. Its statements
 * see its own changes, and never a state that did not exist. The commit declares the keys of them
 * all, and runs them again in its turn if anything that they read has changed.
 *
 * <p>This is the one kind of transaction that can fail from a conflict. A statement or the commit
 * throws {@link ConflictException} if some statement would now give other rows, another count or
 * another failure than it has given. Generated keys and {@code now()} stay as they were. {@link
 * Store#executeAll} and {@link Store#run} never fail so.
 */
public final class SqlTransaction implements AutoCloseable {
  private final InteractiveTransaction txn;

  /** Null until it keeps something that an abandoned transaction must give back. */
  private @Nullable Lease lease;

  /** Set by an error, after which the caller cannot know whether its call has had an effect. */
  private boolean inDoubt;

  /** A place in a transaction to roll back to. */
  public static final class Mark {
    private final Object savepoint;

    private Mark(Object savepoint) {
      this.savepoint = savepoint;
    }
  }

  SqlTransaction(InteractiveTransaction txn) {
    this.txn = txn;
  }

  /**
   * Does as {@link #execute(Query)}, with the default limits.
   *
   * @param statement one statement
   * @param parameters a value for each {@code ?}
   * @return its rows
   */
  public Result execute(String statement, @Nullable Object... parameters) {
    return execute(Query.of(statement, parameters));
  }

  /**
   * Runs a statement, and checks the constraints. One that fails is undone, and the transaction
   * goes on. After a {@link ConflictException}, every call but {@link #close} throws one too. An
   * {@link Error} ends the transaction.
   *
   * <p>CREATE, ALTER and DROP commit at once, and no rollback undoes them. They are refused after a
   * change of rows, and otherwise start this transaction anew.
   *
   * @param query the statement
   * @return its rows
   * @throws IllegalArgumentException with SQLSTATE 54000 if the transaction would change more than
   *     a million rows, or keep more than a quarter of the heap
   */
  public Result execute(Query query) {
    try {
      return Result.of(query.sql, () -> usable().execute(query.call()));
    } catch (Error e) {
      inDoubt = true;
      throw e;
    } finally {
      if (lease == null && txn.keepsResources()) {
        lease = new Lease(this, txn::close);
      }
      Reference.reachabilityFence(this);
    }
  }

  /** {@return a savepoint at the present place} */
  public Mark mark() {
    try {
      return new Mark(usable().savepoint());
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Undoes the changes since a savepoint, and forgets the savepoints that came after it. What the
   * statements in between have shown is still checked at the commit.
   *
   * @param mark the savepoint
   * @throws IllegalStateException if it is not one of this transaction's
   */
  public void rollBackTo(Mark mark) {
    try {
      usable().rollBackTo(mark.savepoint);
    } catch (Error e) {
      inDoubt = true;
      throw e;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  /**
   * Waits for the keys and commits. It ends the transaction, even if it throws. An interrupt during
   * the wait rolls it back. One that has changed no row never waits, and finds no new conflict.
   *
   * @throws ConflictException if a statement's outcome has changed
   */
  public void commit() {
    commit(Long.MAX_VALUE);
  }

  void commit(long timeoutNanos) {
    try (this) {
      usable().commit(timeoutNanos);
    }
  }

  /**
   * Has {@link #commit} stop waiting for its keys, roll back and throw {@link
   * QueryCancelledException}, whether it waits now or is called later. A commit that has begun to
   * write goes on. Unlike the other methods, any thread may call it at any time.
   */
  public void cancelCommit() {
    txn.cancelCommit();
  }

  /** Rolls the transaction back, unless it has ended. It may be repeated. */
  @Override
  public void close() {
    try {
      if (lease != null) {
        lease.release();
      } else {
        txn.close();
      }
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private InteractiveTransaction usable() {
    if (inDoubt) {
      close();
    }
    return txn;
  }
}
