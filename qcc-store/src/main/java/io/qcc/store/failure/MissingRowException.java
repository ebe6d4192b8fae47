package io.qcc.store.failure;

import java.util.List;
import java.util.Optional;

/**
 * A body used a row that it had declared, but that does not exist or that it has deleted. Its
 * SQLSTATE is P0002.
 */
public final class MissingRowException extends IllegalStateException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** The table and the key. */
  private final Subject subject;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param table the row's table
   * @param key the row's key, or none if the table has no key
   */
  public MissingRowException(String message, String table, List<?> key) {
    super(message);
    this.subject = new Subject(table, null, key);
  }

  @Override
  public String sqlState() {
    return "P0002";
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
