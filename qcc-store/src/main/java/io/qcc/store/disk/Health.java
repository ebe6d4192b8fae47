package io.qcc.store.disk;

import io.qcc.store.failure.StoreFailedException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Remembers a store's first failure. After a failed write, nobody knows what the files hold. */
public final class Health {
  /**
   * Set once, under the lock. An atomic's first use allocates, and the failure may be the heap's.
   */
  private volatile @Nullable Throwable failure;

  /** Returns what to throw. */
  public StoreFailedException fail(Throwable cause) {
    note(cause);
    return refusal();
  }

  /** Never throws. */
  public synchronized void note(Throwable cause) {
    if (failure == null) {
      failure = cause;
    }
  }

  public boolean isGood() {
    return failure == null;
  }

  public void check() {
    if (!isGood()) {
      throw refusal();
    }
  }

  public StoreFailedException refusal() {
    return new StoreFailedException(Objects.requireNonNull(failure));
  }
}
