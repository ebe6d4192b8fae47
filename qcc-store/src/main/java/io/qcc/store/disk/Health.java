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
   * What cut short a change to the shared state, which nobody may see from then on. It is assigned
   * and not passed to a method, since the stack may have no room for a call.
   */
  public volatile @Nullable Throwable tornBy;

  /**
   * Set once, under the lock. An atomic's first use allocates, and the failure may be the heap's.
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

  /** Never throws. A reader that finds the files closed under it is no failure of the store. */
  public synchronized void note(Throwable cause) {
    if (failure == null && !closed) {
      failure = tornBy != null ? tornBy : cause;
    }
  }

  /** Call once all is durable, before the file of pages is closed. */
  public void markClosed() {
    closed = true;
  }

  public boolean isClosed() {
    return closed;
  }

  public boolean isGood() {
    return failure == null && tornBy == null;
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
