package io.qcc.store.failure;

import java.util.List;

/**
 * An enforced reference would be broken, by setting it or by deleting the row that it refers to.
 * The table is the one that refers. Its SQLSTATE is 23503.
 */
public final class ForeignKeyException extends ConstraintException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the table that holds the reference
   * @param constraint the constraint's name
   * @param key the key of the row that would not exist
   */
  public ForeignKeyException(String message, String table, String constraint, List<?> key) {
    super(message, new Subject(table, constraint, key));
  }

  @Override
  public String sqlState() {
    return "23503";
  }
}
