package io.qcc.store.failure;

import java.util.List;

/** The condition of a CHECK would be false of a row. Its SQLSTATE is 23514. */
public final class CheckException extends ConstraintException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the table
   * @param constraint the constraint's name
   * @param key the row's key, or none if its table has no key
   */
  public CheckException(String message, String table, String constraint, List<?> key) {
    super(message, new Subject(table, constraint, key));
  }

  @Override
  public String sqlState() {
    return "23514";
  }
}
