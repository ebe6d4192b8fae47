package io.qcc.store;

import org.jspecify.annotations.Nullable;

/**
 * The work of a transaction on the store.
 *
 * @param <X> what it may throw
 */
@FunctionalInterface
public interface Body<X extends Throwable> {
  /**
   * Does the work.
   *
   * @param txn the declared rows
   * @throws X to roll back
   */
  void run(Workspace txn) throws X;

  /**
   * A body that gives a result.
   *
   * @param <T> the result
   * @param <X> what it may throw
   */
  @FunctionalInterface
  interface WithResult<T extends @Nullable Object, X extends Throwable> {
    /**
     * Does the work.
     *
     * @param txn the declared rows
     * @return the result
     * @throws X to roll back
     */
    T call(Workspace txn) throws X;
  }
}
