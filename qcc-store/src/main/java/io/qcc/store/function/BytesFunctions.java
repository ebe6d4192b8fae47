package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;
import static io.qcc.store.function.ArgumentKind.BYTES;
import static io.qcc.store.function.ArgumentKind.STRING;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;

/** The functions on values of the type BYTES. */
public final class BytesFunctions {
  private static final ScalarFunction CONCATENATE =
      new ScalarFunction("||", false, call -> call.bytes(0).concat(call.bytes(1)));

  private BytesFunctions() {}

  /** Returns {@code left || right}, where either is of the type BYTES. */
  public static Expr concatenation(Expr left, Expr right) {
    return Typing.call(CONCATENATE, Type.BYTES, List.of(BYTES.convert(left), BYTES.convert(right)));
  }

  static void register(FunctionRegistry registry) {
    ScalarFunction octets = new ScalarFunction("octet_length", false, BytesFunctions::octets);
    registry
        .define("octet_length")
        .takes(ANY)
        .means(
            args -> {
              ArgumentKind kind = args.get(0).type().equals(Type.BYTES) ? BYTES : STRING;
              return Typing.call(octets, Type.INTEGER, List.of(kind.convert(args.get(0))));
            });
    registry.define("encode").takes(BYTES, STRING).returns(Type.STRING, BytesFunctions::encode);
    registry.define("decode").takes(STRING, STRING).returns(Type.BYTES, BytesFunctions::decode);
  }

  private static long octets(Invocation call) {
    return call.value(0) instanceof Bytes bytes
        ? bytes.length()
        : call.string(0).getBytes(StandardCharsets.UTF_8).length;
  }

  private static String encode(Invocation call) {
    byte[] array = call.bytes(0).toArray();
    return isHex(call)
        ? HexFormat.of().formatHex(array)
        : Base64.getEncoder().encodeToString(array);
  }

  private static Bytes decode(Invocation call) {
    String text = call.string(0);
    try {
      return isHex(call)
          ? Bytes.parseHex(text)
          : Bytes.copyOf(Base64.getDecoder().decode(text.replaceAll("\\s", "")));
    } catch (InvalidRequestException explained) {
      throw explained;
    } catch (IllegalArgumentException e) {
      throw Refusal.INVALID_ARGUMENT.causedBy(
          e, Cells.shown(text) + " is not valid " + call.string(1));
    }
  }

  /** Tells which of the two encodings the second argument names. */
  private static boolean isHex(Invocation call) {
    return switch (call.string(1).toLowerCase(Locale.ROOT)) {
      case "hex" -> true;
      case "base64" -> false;
      default ->
          throw Refusal.INVALID_ARGUMENT.of(
              "The encoding "
                  + Cells.shown(call.string(1))
                  + " is not supported: use 'hex' or 'base64'");
    };
  }
}
