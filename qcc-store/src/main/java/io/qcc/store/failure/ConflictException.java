package io.qcc.store.failure;

/**
 * Other transactions have changed what a {@link io.qcc.store.SqlTransaction} has shown to its
 * caller. It has been rolled back, and can be run again from its start. Nothing else in QCC fails
 * from a conflict.
 */
public final class ConflictException extends IllegalStateException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message names the statement whose outcome has changed
   */
  public ConflictException(String message) {
    super(message);
  }

  @Override
  public String sqlState() {
    return "40001";
  }
}
