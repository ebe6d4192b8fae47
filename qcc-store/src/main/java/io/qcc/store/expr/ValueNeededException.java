package io.qcc.store.expr;

/**
 * Says that a statement cannot be bound with its parameters open, since a type or a grouping
 * depends on a value. It is then bound again with the values. It never reaches a user.
 */
@SuppressWarnings("serial")
public final class ValueNeededException extends RuntimeException {
  public ValueNeededException() {
    super(null, null, false, false);
  }
}
