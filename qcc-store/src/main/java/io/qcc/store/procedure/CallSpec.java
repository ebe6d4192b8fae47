package io.qcc.store.procedure;

import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One call of a procedure, as a log keeps it. Immutable.
 *
 * @param arguments a list, as {@link ValueCodec} encodes it
 * @param requestId null unless its caller has given it one
 * @param keptMillis how long that id is remembered, by the log's time
 */
@SuppressWarnings("ArrayRecordComponent") // Calls are never compared.
public record CallSpec(
    String name, int version, byte[] arguments, @Nullable String requestId, long keptMillis) {
  public static final int MAX_ARGUMENT_BYTES = 1 << 20;
  public static final int MAX_NAME_CHARS = 128;

  /** No user's procedure has a name that starts so. */
  public static final String BUILT_IN = "qcc.";

  /**
   * It stands for a call that a leader has refused, and has that call's request id. Its arguments
   * are the call's name, version and fingerprint.
   */
  static final String REFUSED = BUILT_IN + "refused";

  public static CallSpec of(String name, int version, List<? extends @Nullable Object> arguments) {
    requireShort(name, "A procedure's name");
    if (version < 1) {
      throw Refusal.INVALID_ARGUMENT.of(
          "A procedure's version counts from 1, and is not " + version);
    }
    byte[] bytes =
        ValueCodec.encode(
            arguments, MAX_ARGUMENT_BYTES, "The arguments of a call", UnaryOperator.identity());
    return new CallSpec(name, version, bytes, null, 0);
  }

  public static void requireShort(String text, String what) {
    if (text.isEmpty() || text.length() > MAX_NAME_CHARS) {
      throw Refusal.INVALID_ARGUMENT.of(what + " must have 1 to " + MAX_NAME_CHARS + " characters");
    }
    Cells.toObject(Type.STRING, text); // Half a surrogate pair would not survive its encoding.
  }

  /** Returns at least the bytes that it takes in a batch. */
  public int bytes() {
    return 32 + 3 * name.length() + bytesOfArgumentsAndId();
  }

  int bytesOfArgumentsAndId() {
    return arguments.length + (requestId == null ? 0 : 3 * requestId.length());
  }

  @SuppressWarnings("unchecked")
  public List<@Nullable Object> values() {
    if (ValueCodec.decode(arguments, rowset -> rowset) instanceof List<?> list) {
      return (List<@Nullable Object>) list;
    }
    throw Refusal.INVALID_ARGUMENT.of("The arguments of a call are damaged");
  }

  public String label() {
    return "version " + version + " of the procedure " + Cells.shown(name);
  }

  /** Returns a call that only fails, unless this one has been answered under its request id. */
  CallSpec refused() {
    byte[] summary = of(REFUSED, 1, List.of(name, version, fingerprint())).arguments;
    return new CallSpec(REFUSED, 1, summary, requestId, keptMillis);
  }

  boolean isRefused() {
    return name.equals(REFUSED);
  }

  /**
   * Tells a retry from another call that has the same id by mistake. The version may have risen.
   */
  long fingerprint() {
    return isRefused() ? fingerprintOfOriginal() : ownFingerprint();
  }

  /** A caller may have made the refusal up, and that must not stop the replica. */
  private long fingerprintOfOriginal() {
    try {
      List<@Nullable Object> values = values();
      return values.size() == 3 && values.get(2) instanceof Long kept ? kept : ownFingerprint();
    } catch (IllegalArgumentException damaged) {
      return ownFingerprint();
    }
  }

  private long ownFingerprint() {
    return (long) name.hashCode() << Integer.SIZE
        | Integer.toUnsignedLong(Encoder.checksum(arguments, 0, arguments.length));
  }
}
