package io.qcc.store.txn;

/**
 * The work of a transaction on rows.
 *
 * @param <X> what it may throw, which rolls the transaction back
 */
@FunctionalInterface
public interface RowBody<X extends Throwable> {
  void run(RowAccess rows) throws X;
}
