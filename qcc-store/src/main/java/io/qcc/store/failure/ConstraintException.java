package io.qcc.store.failure;

/** A key would be repeated or NULL, or an enforced reference would be broken. */
public final class ConstraintException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message names the table and the row
   */
  public ConstraintException(String message) {
    super(message);
  }
}
