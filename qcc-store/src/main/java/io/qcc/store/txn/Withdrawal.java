package io.qcc.store.txn;

/** Ends a turn that has done nothing, so that its transaction can queue again with other keys. */
public final class Withdrawal extends RuntimeException {
  private static final long serialVersionUID = 1;

  Withdrawal() {
    super(null, null, false, false);
  }
}
