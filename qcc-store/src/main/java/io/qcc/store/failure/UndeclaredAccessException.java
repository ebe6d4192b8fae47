package io.qcc.store.failure;

import java.util.List;
import java.util.Optional;

/**
 * A body touched a row or a table that it had not declared, or wrote a row that it had declared to
 * read. Whether the row exists is not known. Its SQLSTATE is 42501.
 */
public final class UndeclaredAccessException extends IllegalStateException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** The table and the key. */
  private final Subject subject;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the table
   * @param key the row's key, or none for an access to the table
   */
  public UndeclaredAccessException(String message, String table, List<?> key) {
    super(message);
    this.subject = new Subject(table, null, key);
  }

  @Override
  public String sqlState() {
    return "42501";
  }

  @Override
  public Optional<String> table() {
    return subject.table();
  }

  @Override
  public List<Object> key() {
    return subject.key();
  }
}
