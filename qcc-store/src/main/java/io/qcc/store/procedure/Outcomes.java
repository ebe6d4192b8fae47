package io.qcc.store.procedure;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.failure.CallFailedException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.sqlstate.Refusal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Encodes how a call has ended: as a byte that says whether it failed, and then a value. */
public final class Outcomes {
  public static final int MAX_RESULT_BYTES = 1 << 20;

  /**
   * That of an exception that a procedure has thrown itself. It is the standard's for a routine.
   */
  private static final String THROWN = "38000";

  private static final int MAX_MESSAGE_CHARS = 2000;
  private static final byte RESULT = 0;
  private static final byte FAILURE = 1;

  private Outcomes() {}

  public static byte[] ofResult(
      @Nullable Object value, int maxBytes, UnaryOperator<Object> adapter) {
    return tagged(RESULT, ValueCodec.encode(value, maxBytes, "The result of a call", adapter));
  }

  /** Returns the outcome whose result is the list of those of some others. */
  static byte[] ofList(List<byte[]> results) {
    Encoder out = new Encoder().number(RESULT).number(ValueCodec.LIST).number(results.size());
    results.forEach(each -> out.room(each.length).put(each, 1, each.length - 1));
    return Arrays.copyOf(out.array(), out.size());
  }

  public static byte[] ofFailure(Throwable failure) {
    return ofFailure("", failure);
  }

  /** Does the same, with some words before the message. */
  static byte[] ofFailure(String place, Throwable failure) {
    String text =
        place + Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getName());
    // Encoding replaces half a surrogate pair, which the cut may leave.
    byte[] cut =
        text.substring(0, Math.min(text.length(), MAX_MESSAGE_CHARS))
            .getBytes(StandardCharsets.UTF_8);
    SqlFailure sql = failure instanceof SqlFailure own ? own : () -> THROWN;
    List<@Nullable Object> parts =
        Arrays.asList(
            new String(cut, StandardCharsets.UTF_8),
            sql.sqlState(),
            failure.getClass().getName(),
            sql.table().orElse(null),
            sql.constraint().orElse(null));
    return tagged(
        FAILURE, ValueCodec.encode(parts, MAX_RESULT_BYTES, "A failure", UnaryOperator.identity()));
  }

  public static boolean isFailure(byte[] outcome) {
    return outcome[0] != RESULT;
  }

  /** Returns the result, or throws the failure. */
  public static @Nullable Object valueOf(byte[] outcome, Function<Rowset, Object> adapter) {
    Object value = ValueCodec.decode(Arrays.copyOfRange(outcome, 1, outcome.length), adapter);
    if (!isFailure(outcome)) {
      return value;
    } else if (value instanceof List<?> parts
        && parts.size() == 5
        && parts.get(0) instanceof String message
        && parts.get(1) instanceof String sqlState
        && parts.get(2) instanceof String type) {
      throw new CallFailedException(
          message,
          sqlState,
          type,
          Objects.toString(parts.get(3), null),
          Objects.toString(parts.get(4), null));
    }
    throw Refusal.INVALID_ARGUMENT.of("The outcome of a call is damaged");
  }

  public static byte[] join(List<byte[]> outcomes) {
    Encoder out = new Encoder().number(outcomes.size());
    outcomes.forEach(outcome -> ValueCodec.writeBytes(out, outcome));
    return Arrays.copyOf(out.array(), out.size());
  }

  public static List<byte[]> split(byte[] joined) {
    return ValueCodec.readAll(
        joined,
        in -> {
          List<byte[]> outcomes = new ArrayList<>();
          for (int left = in.below(BatchSpec.MAX_CALLS + 1); left > 0; left--) {
            outcomes.add(ValueCodec.readBytes(in));
            Decoder.require(outcomes.get(outcomes.size() - 1).length > 1);
          }
          return outcomes;
        });
  }

  private static byte[] tagged(byte tag, byte[] value) {
    byte[] outcome = new byte[value.length + 1];
    outcome[0] = tag;
    System.arraycopy(value, 0, outcome, 1, value.length);
    return outcome;
  }
}
