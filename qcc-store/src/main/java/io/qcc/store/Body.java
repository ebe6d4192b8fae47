package io.qcc.store;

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
}
