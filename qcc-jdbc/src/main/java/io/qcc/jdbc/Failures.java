package io.qcc.jdbc;

import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.SqlFailure;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLNonTransientException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransactionRollbackException;
import java.sql.SQLTransientException;
import org.jspecify.annotations.Nullable;

/** Makes the driver's exceptions. The class of each follows from its SQLSTATE. */
final class Failures {
  private static final int MAX_SHOWN_CHARS = 60;

  private Failures() {}

  /** Translates what the store has thrown. */
  static SQLException of(RuntimeException failure) {
    if (failure instanceof QueryTimedOutException timeout) {
      return new SQLTimeoutException(timeout.getMessage(), timeout.sqlState(), timeout);
    }
    return failure instanceof SqlFailure known
        ? of(known.sqlState(), failure.getMessage(), failure)
        : of("XX000", "The store failed unexpectedly: " + failure, failure);
  }

  static SQLException of(String state, String message) {
    return of(state, message, null);
  }

  static SQLException of(String state, @Nullable String message, @Nullable Throwable cause) {
    return switch (state.substring(0, 2)) {
      case "08" -> new SQLNonTransientConnectionException(message, state, cause);
      case "0A" -> new SQLFeatureNotSupportedException(message, state, cause);
      case "22" -> new SQLDataException(message, state, cause);
      case "23" -> new SQLIntegrityConstraintViolationException(message, state, cause);
      case "40" -> new SQLTransactionRollbackException(message, state, cause);
      case "42" -> new SQLSyntaxErrorException(message, state, cause);
      case "57" -> new SQLTransientException(message, state, cause);
      default -> new SQLNonTransientException(message, state, cause);
    };
  }

  static SQLFeatureNotSupportedException unsupported(String what) {
    return new SQLFeatureNotSupportedException(what + " is not supported", "0A000");
  }

  static SQLFeatureNotSupportedException unsupported(String what, String advice) {
    return new SQLFeatureNotSupportedException(what + " is not supported: " + advice, "0A000");
  }

  static SQLException cannotConnect(String message) {
    return of("08001", message);
  }

  static SQLException cannotConnect(String message, Throwable cause) {
    return of("08001", message, cause);
  }

  static SQLException invalidArgument(String message) {
    return of("22023", message);
  }

  /** Returns the failure for a column or a parameter whose number is out of range. */
  static SQLException noSuchIndex(String what, int index, int count) {
    return of(
        "07009",
        "There is no " + what + " " + index + ": they count from 1, and there are " + count);
  }

  static <T> T required(@Nullable T argument, String what) throws SQLException {
    if (argument == null) {
      throw invalidArgument(what + " must not be null");
    }
    return argument;
  }

  static void requireNotNegative(long argument, String what) throws SQLException {
    if (argument < 0) {
      throw invalidArgument(what + " must not be negative, but is " + argument);
    }
  }

  /** Returns a value for a message, cut short if it is long. */
  static String shown(Object value) {
    String text = value instanceof byte[] ? "A binary value" : value.toString();
    return text.length() > MAX_SHOWN_CHARS ? text.substring(0, MAX_SHOWN_CHARS) + "..." : text;
  }
}
