package io.qcc.store.sql;

import io.qcc.store.core.Spelling;
import io.qcc.store.query.Expr;
import io.qcc.store.query.Expr.Agg;
import io.qcc.store.query.Op;
import io.qcc.store.schema.Type;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The functions, by name. */
final class Functions {
  private static final int ANY = 1000;
  private static final Map<String, Entry> ALL = new TreeMap<>();

  static {
    add("upper ucase", Op.UPPER, "s", Type.STRING);
    add("lower lcase", Op.LOWER, "s", Type.STRING);
    add("length char_length len", Op.LENGTH, "s", Type.INTEGER);
    add("substring substr", Op.SUBSTRING, "si?i", Type.STRING);
    add("left", Op.LEFT, "si", Type.STRING);
    add("right", Op.RIGHT, "si", Type.STRING);
    add("ltrim", Op.LTRIM, "s?s", Type.STRING);
    add("rtrim", Op.RTRIM, "s?s", Type.STRING);
    add("replace", Op.REPLACE, "sss", Type.STRING);
    add("strpos instr", Op.STRPOS, "ss", Type.INTEGER);
    add("lpad", Op.LPAD, "sis", Type.STRING);
    add("rpad", Op.RPAD, "sis", Type.STRING);
    add("split_part", Op.SPLIT_PART, "ssi", Type.STRING);
    add("sqrt", Op.SQRT, "n", Type.DOUBLE);
    add("power pow", Op.POWER, "nn", Type.DOUBLE);
    add("date_part datepart", Op.DATE_PART, "st", Type.INTEGER);
    add("date_diff datediff", Op.DATE_DIFF, "stt", Type.INTEGER);
    add("strftime", Op.STRFTIME, "ts", Type.STRING);
    add(
        "date_trunc",
        2,
        2,
        args -> Typing.call(Op.DATE_TRUNC, Typing.time(args.get(1)).type(), checked(args, "st")));
    for (String part :
        "year quarter month week day dayofweek dayofyear hour minute second".split(" ", -1)) {
      add(part, 1, 1, args -> call("date_part", List.of(Typing.constant(part), args.get(0))));
    }
    add(
        "trim",
        1,
        2,
        args ->
            call(
                "ltrim",
                Stream.concat(Stream.of(call("rtrim", args)), args.stream().skip(1)).toList()));
    add(
        "starts_with",
        2,
        2,
        args -> Typing.compare(Op.EQUAL, call("strpos", args), Typing.constant(1)));
    add(
        "contains",
        2,
        2,
        args -> Typing.compare(Op.LESS, Typing.constant(0), call("strpos", args)));
    add("concat", 1, ANY, args -> concat(args.stream().map(Functions::textOrEmpty).toList()));
    add(
        "coalesce ifnull",
        1,
        ANY,
        args -> Typing.call(Op.COALESCE, Typing.unified(args).get(0).type(), Typing.unified(args)));
    add(
        "nullif",
        2,
        2,
        args ->
            choice(
                List.of(Typing.compare(Op.EQUAL, args.get(0), args.get(1))),
                List.of(Typing.NULL, args.get(0))));
    add("current_timestamp now", 0, 0, args -> Typing.constant(LocalDateTime.now(ZoneOffset.UTC)));
    add("current_date today", 0, 0, args -> Typing.constant(LocalDate.now(ZoneOffset.UTC)));
    add(
        "ends_with",
        2,
        2,
        args ->
            Typing.compare(
                Op.EQUAL,
                call("right", List.of(args.get(0), call("length", args.subList(1, 2)))),
                args.get(1)));
    add("monthname", 1, 1, args -> call("strftime", List.of(args.get(0), Typing.constant("%B"))));
    add("dayname", 1, 1, args -> call("strftime", List.of(args.get(0), Typing.constant("%A"))));
    add("date", 1, 1, args -> Typing.cast(args.get(0), Type.DATE));
    add("make_date", 3, 3, Functions::makeDate);
    add("greatest", 1, ANY, args -> extreme(Op.GREATEST, args));
    add("least", 1, ANY, args -> extreme(Op.LEAST, args));
    add("mod", 2, 2, args -> Typing.arithmetic(Op.REMAINDER, args.get(0), args.get(1)));
    add(
        "abs",
        1,
        1,
        args -> Typing.call(Op.ABS, Typing.number(args.get(0)).type(), checked(args, "n")));
    add("floor", 1, 1, args -> rounding(Op.FLOOR, args));
    add("ceil ceiling", 1, 1, args -> rounding(Op.CEIL, args));
    add("round", 1, 2, args -> rounding(Op.ROUND, args));
    for (Agg.Function function : Agg.Function.values()) {
      add(function.name().toLowerCase(Locale.ROOT), 1, 1, args -> aggregate(function, args.get(0)));
    }
  }

  private Functions() {}

  static Expr call(String name, List<Expr> args) {
    Entry entry = ALL.get(name.toLowerCase(Locale.ROOT));
    if (entry == null) {
      throw new IllegalArgumentException(
          "The function " + name + " is not supported" + Spelling.suggest(name, ALL.keySet()));
    } else if (args.size() < entry.least || args.size() > entry.most) {
      throw new IllegalArgumentException(
          "The function " + name + " cannot take " + args.size() + " arguments");
    }
    return entry.builder.apply(args);
  }

  /** Builds CASE. There is one more result than conditions. */
  static Expr choice(List<Expr> conditions, List<Expr> results) {
    List<Expr> unified = Typing.unified(results);
    List<Expr> args = new ArrayList<>();
    for (int i = 0; i < conditions.size(); i++) {
      args.addAll(List.of(Typing.coerce(conditions.get(i), Type.BOOLEAN), unified.get(i)));
    }
    args.add(unified.get(conditions.size()));
    return Typing.call(Op.CASE, unified.get(0).type(), args);
  }

  static Expr concat(List<Expr> parts) {
    return Typing.call(
        Op.CONCAT,
        Type.STRING,
        parts.stream().map(part -> Typing.cast(part, Type.STRING)).toList());
  }

  private static Expr makeDate(List<Expr> given) {
    List<Expr> parts = checked(given, "iii");
    Expr dash = Typing.constant("-");
    // A date's text needs four digits of the year.
    Expr digits = concat(parts.subList(0, 1));
    Expr width = call("greatest", List.of(call("length", List.of(digits)), Typing.constant(4)));
    Expr year = call("lpad", List.of(digits, width, Typing.constant("0")));
    return Typing.cast(concat(List.of(year, dash, parts.get(1), dash, parts.get(2))), Type.DATE);
  }

  private static Expr extreme(Op op, List<Expr> given) {
    List<Expr> args = Typing.unified(given);
    return Typing.call(op, args.get(0).type(), args);
  }

  private static Expr textOrEmpty(Expr value) {
    return call("coalesce", List.of(Typing.cast(value, Type.STRING), Typing.constant("")));
  }

  private static Expr rounding(Op op, List<Expr> given) {
    List<Expr> args = checked(given, "ni");
    Type type = args.get(0).type();
    Object digits =
        args.size() == 1
            ? (Object) 0L
            : args.get(1) instanceof Expr.Const constant ? constant.value() : null;
    if (type.kind() == Type.Kind.DECIMAL && digits instanceof Long wanted) {
      type = Type.decimal((int) Math.max(0, Math.min(type.scale(), wanted)));
    }
    return Typing.call(op, type, args);
  }

  private static Expr aggregate(Agg.Function function, Expr given) {
    if (given.parts().anyMatch(Agg.class::isInstance)) {
      throw new IllegalArgumentException("An aggregate cannot hold another");
    }
    return switch (function) {
      case COUNT -> new Agg(function, given, false, Type.INTEGER);
      case MIN, MAX -> new Agg(function, given, false, given.type());
      case SUM, AVG -> {
        Expr arg =
            given.type().equals(Type.BOOLEAN)
                ? Typing.cast(given, Type.INTEGER)
                : Typing.number(given);
        yield new Agg(
            function,
            arg,
            false,
            function == Agg.Function.AVG || arg.type().equals(Type.DOUBLE)
                ? Type.DOUBLE
                : Type.NUMERIC);
      }
    };
  }

  /**
   * A signature has a letter for each string, integer, number or time, and ? before those optional.
   */
  private static void add(String names, Op op, String signature, Type result) {
    String kinds = signature.replace("?", "");
    int least = signature.contains("?") ? signature.indexOf('?') : kinds.length();
    add(names, least, kinds.length(), args -> Typing.call(op, result, checked(args, kinds)));
  }

  private static void add(String names, int least, int most, Function<List<Expr>, Expr> builder) {
    Stream.of(names.split(" ")).forEach(name -> ALL.put(name, new Entry(least, most, builder)));
  }

  private static List<Expr> checked(List<Expr> args, String kinds) {
    return IntStream.range(0, args.size())
        .mapToObj(
            i ->
                switch (kinds.charAt(i)) {
                  case 's' -> Typing.coerce(args.get(i), Type.STRING);
                  case 'i' -> Typing.whole(args.get(i));
                  case 'n' -> Typing.number(args.get(i));
                  default -> Typing.time(args.get(i));
                })
        .toList();
  }

  private record Entry(int least, int most, Function<List<Expr>, Expr> builder) {}
}
