package io.qcc.store.failure;

/** A statement needs more memory than it is allowed. Its SQLSTATE is 53200. */
public final class QueryMemoryException extends IllegalStateException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   */
  public QueryMemoryException(String message) {
    super(message);
  }

  @Override
  public String sqlState() {
    return "53200";
  }
}
