package io.qcc.store.failure;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A statement or a call is at fault by itself: its syntax, a name, a type or a value is wrong, it
 * is not supported, or it is past a fixed limit. The SQLSTATE tells which.
 */
public final class InvalidRequestException extends IllegalArgumentException implements SqlFailure {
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
  public InvalidRequestException(String message, String sqlState, @Nullable String table) {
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
