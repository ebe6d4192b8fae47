package io.qcc.store.failure;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A call cannot be made as things stand: the store is closed or read-only, a table is dropped, full
 * or referred to, or the call is on the wrong side of a body. The SQLSTATE tells which.
 */
public final class InvalidStateException extends IllegalStateException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** The SQLSTATE. */
  private final String sqlState;

  /** The table, if there is one. */
  private final @Nullable String table;

  /**
   * Makes one.
   *
   * @param message says what is wrong
   * @param sqlState the SQLSTATE
   * @param table the table concerned, or null
   */
  public InvalidStateException(String message, String sqlState, @Nullable String table) {
    super(message);
    this.sqlState = sqlState;
    this.table = table;
  }

  @Override
  public String sqlState() {
    return sqlState;
  }

  @Override
  public Optional<String> table() {
    return Optional.ofNullable(table);
  }
}
