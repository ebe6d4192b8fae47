package io.qcc.store.function;

import static io.qcc.store.function.ArgumentKind.ANY;
import static io.qcc.store.function.ArgumentKind.INTEGER;
import static io.qcc.store.function.ArgumentKind.STRING;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Invocation;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import java.util.List;

/** The functions on strings. Lengths and places count code points, and places count from 1. */
public final class StringFunctions {
  private static final ScalarFunction CONCATENATE =
      new ScalarFunction("||", false, StringFunctions::concatenate);

  private StringFunctions() {}

  /** Returns {@code a || b || ...}, which takes any types, and is NULL if a part is. */
  public static Expr concatenation(List<Expr> parts) {
    return Typing.call(
        CONCATENATE,
        Type.STRING,
        parts.stream().map(part -> Typing.cast(part, Type.STRING)).toList());
  }

  static void register(FunctionRegistry registry) {
    registerCutting(registry);
    registerSearching(registry);
    registry
        .define("char_length")
        .takes(STRING)
        .returns(Type.INTEGER, call -> Strings.length(call.string(0)));
    registry
        .define("length", "len")
        .takes(ANY)
        .means(
            args ->
                FunctionRegistry.call(
                    args.get(0).type().equals(Type.BYTES) ? "octet_length" : "char_length", args));
    registry
        .define("upper", "ucase")
        .takes(STRING)
        .returns(Type.STRING, call -> LetterCase.upper(call.string(0), call.meter()));
    registry
        .define("lower", "lcase")
        .takes(STRING)
        .returns(Type.STRING, call -> LetterCase.lower(call.string(0), call.meter()));
    registry
        .define("lpad")
        .takes(STRING, INTEGER, STRING)
        .returns(Type.STRING, call -> pad(call, true));
    registry
        .define("rpad")
        .takes(STRING, INTEGER, STRING)
        .returns(Type.STRING, call -> pad(call, false));
    registry
        .define("concat")
        .takesMany(ANY)
        .means(args -> concatenation(args.stream().map(StringFunctions::textOrEmpty).toList()));
  }

  private static void registerCutting(FunctionRegistry registry) {
    registry
        .define("substring", "substr")
        .takes(STRING, INTEGER)
        .optionally(INTEGER)
        .returns(
            Type.STRING,
            call ->
                Strings.substring(
                    call.string(0),
                    count(call, 1),
                    call.count() > 2 ? count(call, 2) : Integer.MAX_VALUE));
    registry
        .define("left")
        .takes(STRING, INTEGER)
        .returns(Type.STRING, call -> Strings.end(call.string(0), count(call, 1), true));
    registry
        .define("right")
        .takes(STRING, INTEGER)
        .returns(Type.STRING, call -> Strings.end(call.string(0), count(call, 1), false));
    registry
        .define("ltrim")
        .takes(STRING)
        .optionally(STRING)
        .returns(Type.STRING, call -> trim(call, true, false));
    registry
        .define("rtrim")
        .takes(STRING)
        .optionally(STRING)
        .returns(Type.STRING, call -> trim(call, false, true));
    registry
        .define("trim")
        .takes(STRING)
        .optionally(STRING)
        .returns(Type.STRING, call -> trim(call, true, true));
    registry
        .define("split_part")
        .takes(STRING, STRING, INTEGER)
        .returns(
            Type.STRING,
            call -> Strings.part(call.string(0), call.string(1), count(call, 2), call.meter()));
  }

  private static void registerSearching(FunctionRegistry registry) {
    registry
        .define("strpos", "instr")
        .takes(STRING, STRING)
        .returns(
            Type.INTEGER, call -> Strings.position(call.string(0), call.string(1), call.meter()));
    registry
        .define("position")
        .takes(STRING, STRING)
        .means(args -> FunctionRegistry.call("strpos", args.get(1), args.get(0)));
    registry
        .define("contains")
        .takes(STRING, STRING)
        .means(
            args ->
                Typing.compare(
                    Operator.LESS, Typing.constant(0), FunctionRegistry.call("strpos", args)));
    registry
        .define("starts_with")
        .takes(STRING, STRING)
        .returns(Type.BOOLEAN, call -> call.string(0).startsWith(call.string(1)));
    registry
        .define("ends_with")
        .takes(STRING, STRING)
        .returns(Type.BOOLEAN, call -> call.string(0).endsWith(call.string(1)));
    registry
        .define("replace")
        .takes(STRING, STRING, STRING)
        .returns(
            Type.STRING,
            call -> Strings.replace(call.string(0), call.string(1), call.string(2), call.meter()));
  }

  private static String concatenate(Invocation call) {
    String[] parts = new String[call.count()];
    long length = 0;
    for (int i = 0; i < parts.length; i++) {
      parts[i] = call.string(i);
      length += parts[i].length();
    }
    Strings.requireLength(length);
    return String.join("", parts);
  }

  private static String pad(Invocation call, boolean left) {
    return Strings.pad(call.string(0), count(call, 1), call.string(2), left);
  }

  private static String trim(Invocation call, boolean left, boolean right) {
    String unwanted = call.count() > 1 ? call.string(1) : " ";
    return Strings.trim(call.string(0), unwanted, left, right, call.meter());
  }

  private static Expr textOrEmpty(Expr value) {
    return Typing.coalesce(List.of(Typing.cast(value, Type.STRING), Typing.constant("")));
  }

  /** Returns an argument clamped to the range of an int, so that no sum of two overflows. */
  private static long count(Invocation call, int index) {
    return Math.max(-Integer.MAX_VALUE, Math.min(Integer.MAX_VALUE, call.integer(index)));
  }
}
