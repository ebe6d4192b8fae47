package io.qcc.store.sqlstate;

import io.qcc.store.failure.InvalidStateException;

/**
 * The ways in which the state of the store, or of the caller, can rule out a sound call. Each gives
 * an {@link IllegalStateException}.
 */
public enum Obstacle {
  STORE_CLOSED("08003"),
  NULL_VALUE("22002"),
  KEYS_EXHAUSTED("2200H"),
  RESULT_UNUSABLE("24000"),
  TRANSACTION_MISUSED("25000"),
  INSIDE_TRANSACTION("25001"),
  READ_ONLY_STORE("25006"),
  OUTSIDE_TRANSACTION("25P01"),
  TRANSACTION_EXPIRED("25P03"),
  NOT_THE_OWNER("28000"),
  DEPENDENT_OBJECTS("2BP01"),
  NO_SUCH_SAVEPOINT("3B001"),
  OUTCOME_UNKNOWN("40003"),
  TABLE_DROPPED("42P01"),
  TOO_MANY_CLIENTS("53300"),
  TABLE_FULL("54000"),
  WRONG_STATE("55000"),
  IN_USE("55006"),
  CLIENT_TOO_SLOW("57P05");

  private final String sqlState;

  Obstacle(String sqlState) {
    this.sqlState = sqlState;
  }

  /** Returns the exception to throw. */
  public InvalidStateException of(String message) {
    return new InvalidStateException(message, sqlState, null);
  }

  /** Returns the exception to throw for an obstacle that concerns one table. */
  public InvalidStateException of(String table, String message) {
    return new InvalidStateException(message, sqlState, table);
  }
}
