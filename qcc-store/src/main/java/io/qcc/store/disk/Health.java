package io.qcc.store.disk;

import io.qcc.store.failure.StoreFailedException;
import io.qcc.store.sqlstate.Obstacle;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Remembers a store's first failure, after which it takes no commit. After a failed write, nobody
 * knows what the files hold.
 */
public final class Health {
  /**
   * What was thrown in the middle of a change to the shared state, or null. Once it is set, that
   * state is half changed, and nobody may see it. Callers assign the field and call no setter,
   * since the stack may have no room for a call.
   */
  public volatile @Nullable Throwable tornBy;

  /**
   * The first failure, set once under this object's lock. It is not an atomic reference, because
   * the first use of one allocates, and the failure may be that the heap is full.
   */
  private volatile @Nullable Throwable failure;

  private volatile boolean closed;

  public static IllegalStateException closedFailure() {
    return Obstacle.STORE_CLOSED.of("The store is closed");
  }

  /** Notes a failure, and returns what to throw. */
  public RuntimeException fail(Throwable cause) {
    note(cause);
    return isGood() ? closedFailure() : refusal();
  }

  /**
   * Remembers a failure if it is the first, and never throws. After closing it does nothing, since
   * a reader that finds the files closed is no failure of the store.
   */
  public synchronized void note(Throwable cause) {
    if (failure == null && !closed) {
      failure = tornBy != null ? tornBy : cause;
    }
  }

  /** Marks the store as closed. Call it when all is durable, and before closing the page file. */
  public void markClosed() {
    closed = true;
  }

  public boolean isClosed() {
    return closed;
  }

  public boolean isGood() {
    return failure == null && tornBy == null;
  }

  /** Returns the first failure, or null. */
  public @Nullable Throwable cause() {
    Throwable first = failure;
    return first != null ? first : tornBy;
  }

  public void check() {
    if (!isGood()) {
      throw refusal();
    }
  }

  public StoreFailedException refusal() {
    return new StoreFailedException(Objects.requireNonNull(failure != null ? failure : tornBy));
  }
}
