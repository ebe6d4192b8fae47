package io.qcc.store.failure;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A file could be read, but what it holds cannot be loaded. Its SQLSTATE is 22P04, unless its cause
 * is a {@link SqlFailure}, as it is where a row breaks a constraint. The SQLSTATE, the table, the
 * constraint and the key are then those of the cause.
 */
public class InvalidFileException extends IOException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** The line, or 0 if there is none. */
  private final long line;

  /**
   * Makes one.
   *
   * @param message names the file, and says what is wrong
   * @param line the line at fault, counted from 1, or 0 if no one line is
   * @param cause the failure that showed the fault, or null
   */
  public InvalidFileException(String message, long line, @Nullable Throwable cause) {
    super(message, cause);
    this.line = line;
  }

  /**
   * {@return the line, counted from 1, on which the row at fault starts} There is none where the
   * file is refused as a whole, as a damaged gzip file is.
   */
  public final OptionalLong line() {
    return line > 0 ? OptionalLong.of(line) : OptionalLong.empty();
  }

  @Override
  public final String sqlState() {
    return getCause() instanceof SqlFailure cause ? cause.sqlState() : "22P04";
  }

  @Override
  public final Optional<String> table() {
    return getCause() instanceof SqlFailure cause ? cause.table() : Optional.empty();
  }

  @Override
  public final Optional<String> constraint() {
    return getCause() instanceof SqlFailure cause ? cause.constraint() : Optional.empty();
  }

  @Override
  public final List<Object> key() {
    return getCause() instanceof SqlFailure cause ? cause.key() : List.of();
  }
}
