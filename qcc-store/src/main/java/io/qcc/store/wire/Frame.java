package io.qcc.store.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.procedure.ValueCodec;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One message. It is sent as its kind in one byte, the length of its body in four, and that body,
 * which is a list of values as {@link ValueCodec} writes it.
 *
 * <p>The service speaks first, with a {@code GREETING} or a {@code FAILURE}. The client then sends
 * one request at a time, and may cancel each once. Every reply ends with an {@code END} or a {@code
 * FAILURE}. A client that breaks these rules is disconnected.
 */
public final class Frame {
  /** Raise it with any change. Only the first two kinds and their values must stay as they are. */
  public static final long VERSION = 1;

  static final int HEADER_BYTES = 1 + Integer.BYTES;
  public static final int MAX_REQUEST_BYTES = 1 << 20;
  public static final int MAX_REPLY_BYTES = 1 << 24;
  private static final int PIECE_BYTES = 1 << 16;

  /** No request has more than the pieces of its SQL, and a few values beside them. */
  private static final int MAX_REQUEST_PARTS = MAX_REQUEST_BYTES / PIECE_BYTES + 16;

  /** Stands for minus zero in a row. A query can compute it, but the codec would make it zero. */
  private static final List<?> MINUS_ZERO = List.of();

  /** The kinds, which are sent as their ordinals. Each comment lists the values. */
  public enum Kind {
    /** The version. */
    GREETING,
    /** Whether a transaction is open, and what {@link Failures} makes of the exception. */
    FAILURE,

    /** The SQL, its memory in bytes, and its time-out in nanoseconds. */
    EXECUTE,
    /** The name of a table. */
    DESCRIBE,
    STATISTICS,
    DUMP,
    BACK_UP,
    CANCEL,

    /** A rowset without rows, which has the columns and the count of changed rows. */
    COLUMNS,
    /** The values of one row. */
    ROW,
    /** The parts of a report. */
    TEXTS,
    /** A step of a backup: its {@link BackupStep}, a file's name, and the step's arguments. */
    FILE,
    /** Whether a transaction is open. */
    END;

    @SuppressWarnings("EnumOrdinal") // The greeting's version covers the order.
    byte code() {
      return (byte) ordinal();
    }
  }

  public final Kind kind;
  final byte[] body;

  /** The decoded body, once it has been asked for. */
  private @Nullable List<?> values;

  public Frame(Kind kind, byte[] body) {
    this.kind = kind;
    this.body = body;
  }

  /** Returns a frame whose values are known to be small. */
  public static Frame of(Kind kind, Object... values) {
    return within(MAX_REPLY_BYTES, "A reply over the socket", kind, List.of(values));
  }

  /** Returns a frame, or throws a refusal that starts with {@code what} if it is too large. */
  public static Frame within(int maxBytes, String what, Kind kind, List<?> values) {
    return new Frame(kind, ValueCodec.encode(values, maxBytes, what, UnaryOperator.identity()));
  }

  /** Returns a row's frame. A computed string may be longer than a value, and so goes in pieces. */
  public static Frame ofRow(List<@Nullable Object> row, int maxBytes) {
    List<@Nullable Object> values = new ArrayList<>(row);
    values.replaceAll(Frame::asSent);
    return within(maxBytes, "A row over the socket", Kind.ROW, values);
  }

  private static @Nullable Object asSent(@Nullable Object value) {
    if (value instanceof String text && text.length() > PIECE_BYTES) {
      return pieces(text);
    }
    return value instanceof Double number && number.equals(-0.0) ? MINUS_ZERO : value;
  }

  /** Returns what {@link #ofRow} was given. */
  public List<@Nullable Object> row() throws ProtocolException {
    List<@Nullable Object> row = new ArrayList<>(values());
    for (int i = 0; i < row.size(); i++) {
      if (row.get(i) instanceof List<?> list) {
        row.set(i, list.equals(MINUS_ZERO) ? (Object) (-0.0) : text(i));
      }
    }
    return Collections.unmodifiableList(row);
  }

  /** Returns a text of any length as a value: its UTF-8 in pieces, since one value is limited. */
  public static List<byte[]> pieces(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    List<byte[]> pieces = new ArrayList<>();
    for (int from = 0; from < bytes.length; from += PIECE_BYTES) {
      pieces.add(Arrays.copyOfRange(bytes, from, Math.min(bytes.length, from + PIECE_BYTES)));
    }
    return pieces;
  }

  /** Returns a text that was sent in {@link #pieces}. */
  public String text(int index) throws ProtocolException {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    for (Object piece : get(index, List.class)) {
      if (!(piece instanceof byte[] bytes)) {
        throw malformed();
      }
      whole.writeBytes(bytes);
    }
    return whole.toString(UTF_8);
  }

  public List<?> values() throws ProtocolException {
    if (values == null) {
      boolean isRequest = kind == Kind.EXECUTE || kind == Kind.DESCRIBE;
      long maxParts = isRequest ? MAX_REQUEST_PARTS : Long.MAX_VALUE;
      try {
        if (!(ValueCodec.decode(body, rowset -> rowset, maxParts) instanceof List<?> list)) {
          throw malformed();
        }
        values = list;
      } catch (IllegalArgumentException e) {
        throw (ProtocolException) malformed().initCause(e);
      }
    }
    return values;
  }

  public <T> T get(int index, Class<T> type) throws ProtocolException {
    List<?> all = values();
    if (index >= all.size() || !type.isInstance(all.get(index))) {
      throw malformed();
    }
    return type.cast(all.get(index));
  }

  public ProtocolException malformed() {
    return new ProtocolException("A message of the kind " + kind + " is malformed or out of place");
  }
}
