package io.qcc.store.failure;

import java.util.List;

/** A column that cannot hold NULL, such as a key's, would hold it. Its SQLSTATE is 23502. */
public final class NotNullException extends ConstraintException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the table
   * @param constraint the constraint's name
   * @param key the row's key, or an empty list if it has none
   */
  public NotNullException(String message, String table, String constraint, List<?> key) {
    super(message, new Subject(table, constraint, key));
  }

  @Override
  public String sqlState() {
    return "23502";
  }
}
