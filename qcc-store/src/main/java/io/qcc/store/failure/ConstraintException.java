package io.qcc.store.failure;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A commit would break a constraint of a table, and so has changed nothing. */
public class ConstraintException extends RuntimeException implements SqlFailure {
  private static final long serialVersionUID = 1;

  /** Null in an instance that release 0.1.0 serialized. */
  private final @Nullable Subject subject;

  /**
   * Makes one.
   *
   * @param message names the table and the row
   */
  public ConstraintException(String message) {
    this(message, Subject.NONE);
  }

  ConstraintException(String message, Subject subject) {
    super(message);
    this.subject = subject;
  }

  @Override
  public String sqlState() {
    return "23000";
  }

  @Override
  public final Optional<String> table() {
    return subject().table();
  }

  @Override
  public final Optional<String> constraint() {
    return subject().constraint();
  }

  @Override
  public final List<Object> key() {
    return subject().key();
  }

  private Subject subject() {
    return Objects.requireNonNullElse(subject, Subject.NONE);
  }
}
