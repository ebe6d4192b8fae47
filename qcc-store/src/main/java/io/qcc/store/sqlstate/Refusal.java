package io.qcc.store.sqlstate;

import io.qcc.store.failure.InvalidRequestException;

/**
 * The ways in which a statement or an argument can be at fault by itself. Each gives an {@link
 * IllegalArgumentException}.
 */
public enum Refusal {
  WRONG_PARAMETER_COUNT("08P01"),
  NOT_SUPPORTED("0A000"),
  CARDINALITY_VIOLATION("21000"),
  STRING_TOO_LONG("22001"),
  NUMBER_OUT_OF_RANGE("22003"),
  INVALID_DATETIME("22007"),
  DATETIME_OUT_OF_RANGE("22008"),
  INVALID_REGULAR_EXPRESSION("2201B"),
  INVALID_LOGARITHM("2201E"),
  INVALID_CHARACTER("22021"),
  INVALID_ARGUMENT("22023"),
  INVALID_TEXT("22P02"),
  READ_ONLY_SNAPSHOT("25006"),
  DEPENDENT_OBJECTS("2BP01"),
  SYNTAX_ERROR("42601"),
  INVALID_NAME("42602"),
  DUPLICATE_COLUMN("42701"),
  AMBIGUOUS_COLUMN("42702"),
  UNDEFINED_COLUMN("42703"),
  UNDEFINED_OBJECT("42704"),
  DUPLICATE_OBJECT("42710"),
  DUPLICATE_ALIAS("42712"),
  GROUPING_ERROR("42803"),
  TYPE_MISMATCH("42804"),
  WRONG_OBJECT_TYPE("42809"),
  INVALID_FOREIGN_KEY("42830"),
  UNDEFINED_FUNCTION("42883"),
  GENERATED_ALWAYS("428C9"),
  UNDEFINED_TABLE("42P01"),
  DUPLICATE_TABLE("42P07"),
  INVALID_COLUMN_REFERENCE("42P10"),
  INVALID_TABLE_DEFINITION("42P16"),
  INVALID_DEFINITION("42P17"),
  LIMIT_EXCEEDED("54000"),
  TOO_COMPLEX("54001"),
  TOO_MANY_COLUMNS("54011");

  private final String sqlState;

  Refusal(String sqlState) {
    this.sqlState = sqlState;
  }

  /** Returns the exception to throw. */
  public InvalidRequestException of(String message) {
    return new InvalidRequestException(message, sqlState, null);
  }

  /** Whether a failure is a refusal with this one's SQLSTATE. */
  public boolean isReasonOf(RuntimeException failure) {
    return failure instanceof InvalidRequestException refusal
        && refusal.sqlState().equals(sqlState);
  }

  /** Returns the exception to throw for a mistake that concerns one table. */
  public InvalidRequestException of(String table, String message) {
    return new InvalidRequestException(message, sqlState, table);
  }

  /** Returns the refusal of a value again, with the column that the value was meant for. */
  public static InvalidRequestException inColumn(
      InvalidRequestException refusal, String table, String column) {
    return within(refusal, table, "column " + table + "." + column);
  }

  /** Returns a refusal again, with the part of a table that it concerns. */
  public static InvalidRequestException within(
      InvalidRequestException refusal, String table, String part) {
    String message = refusal.getMessage() + ", in " + part;
    InvalidRequestException placed =
        new InvalidRequestException(message, refusal.sqlState(), table);
    placed.initCause(refusal.getCause());
    return placed;
  }

  /** Returns the exception to throw in place of another. */
  public InvalidRequestException causedBy(Throwable cause, String message) {
    InvalidRequestException refusal = of(message);
    refusal.initCause(cause);
    return refusal;
  }
}
