package io.qcc.store.failure;

/** An exact result is too large for its type. Its SQLSTATE is 22003. */
public final class NumericOverflowException extends ArithmeticException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   */
  public NumericOverflowException(String message) {
    super(message);
  }

  @Override
  public String sqlState() {
    return "22003";
  }
}
