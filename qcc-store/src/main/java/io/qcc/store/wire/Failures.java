package io.qcc.store.wire;

import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.SqlFailure;
import java.net.ProtocolException;

/** Carries an exception to the client, as its SQLSTATE and its message. No class is ever named. */
public final class Failures {
  private static final int MAX_MESSAGE_CHARS = 10_000;

  private Failures() {}

  public static Frame toFrame(Throwable failure, boolean inTransaction) {
    String state = failure instanceof SqlFailure known ? known.sqlState() : "XX000";
    String message =
        failure instanceof SqlFailure
            ? String.valueOf(failure.getMessage())
            : "The request has failed in the service: " + failure;
    String cut = message.substring(0, Math.min(message.length(), MAX_MESSAGE_CHARS));
    return Frame.of(Frame.Kind.FAILURE, inTransaction, state, Frame.pieces(cut));
  }

  public static RuntimeException fromFrame(Frame frame) throws ProtocolException {
    String state = frame.get(1, String.class);
    String message = frame.text(2);
    return switch (state) {
      case "57014" -> {
        QueryTimedOutException timedOut = new QueryTimedOutException();
        yield message.equals(timedOut.getMessage()) ? timedOut : new QueryCancelledException();
      }
      case "53200" -> new QueryMemoryException(message);
      case "40001" -> new ConflictException(message);
      default ->
          state.matches("(0A|2[123]|42|54)...")
              ? new InvalidRequestException(message, state, null)
              : new InvalidStateException(message, state, null);
    };
  }
}
