package io.qcc.store.failure;

import java.util.List;

/** A row with this key exists already. Its SQLSTATE is 23505. */
public final class DuplicateKeyException extends ConstraintException {
  private static final long serialVersionUID = 1;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the table
   * @param constraint the constraint's name
   * @param key the key that is taken
   */
  public DuplicateKeyException(String message, String table, String constraint, List<?> key) {
    super(message, new Subject(table, constraint, key));
  }

  @Override
  public String sqlState() {
    return "23505";
  }
}
