package io.qcc.store.failure;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A call of a procedure has failed, and so has changed nothing, unless it is a script or the
 * message says so. It stands for what was thrown where the call was applied, and a retry gets the
 * same. It names the table and the constraint, but its {@link #key} is always empty.
 */
public final class CallFailedException extends RuntimeException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** The SQLSTATE. */
  private final String sqlState;

  /** The name of the class. */
  private final String thrownClass;

  /** The table concerned. */
  private final @Nullable String table;

  /** The constraint concerned. */
  private final @Nullable String constraint;

  /**
   * Makes one.
   *
   * @param message that of what was thrown
   * @param sqlState its SQLSTATE, or 38000 if it was the procedure's own exception
   * @param thrownClass the name of its class
   * @param table the table concerned, if any
   * @param constraint the constraint concerned, if any
   */
  public CallFailedException(
      String message,
      String sqlState,
      String thrownClass,
      @Nullable String table,
      @Nullable String constraint) {
    super(message);
    this.sqlState = sqlState;
    this.thrownClass = thrownClass;
    this.table = table;
    this.constraint = constraint;
  }

  /** {@return the name of the class of what was thrown} */
  public String thrownClass() {
    return thrownClass;
  }

  @Override
  public String sqlState() {
    return sqlState;
  }

  @Override
  public Optional<String> table() {
    return Optional.ofNullable(table);
  }

  @Override
  public Optional<String> constraint() {
    return Optional.ofNullable(constraint);
  }
}
