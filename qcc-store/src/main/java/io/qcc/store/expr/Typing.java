package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Builds expressions by the rules of types: it checks, converts, and folds constants. */
public final class Typing {
  private Typing() {}

  /** Returns a user's value as a constant, of the narrowest type that holds it. */
  public static Expr.Constant constant(@Nullable Object value) {
    if (value == null) {
      return Expr.Constant.NULL;
    } else if (value instanceof Number number) {
      return numberConstant(number);
    } else if (value instanceof byte[] array) {
      return new Expr.Constant(Bytes.copyOf(array), Type.BYTES);
    }
    Type type = typeOf(value);
    return new Expr.Constant(Values.cast(value, type), type);
  }

  public static Expr operation(Operator operator, Type type, List<Expr> args) {
    return Evaluator.fold(new Expr.Operation(operator, args, type));
  }

  public static Expr call(ScalarFunction function, Type type, List<Expr> args) {
    return Evaluator.fold(new Expr.FunctionCall(function, args, type));
  }

  /** Returns an operation that gives a boolean. */
  public static Expr condition(Operator operator, Expr... args) {
    return operation(operator, Type.BOOLEAN, List.of(args));
  }

  public static Expr compare(Operator operator, Expr left, Expr right) {
    return operation(operator, Type.BOOLEAN, comparable(List.of(left, right)));
  }

  /** The first is the value, and the rest are the list. */
  public static Expr inList(List<Expr> valueAndItems) {
    List<Expr> all = comparable(valueAndItems);
    return Evaluator.fold(Expr.InList.of(all.get(0), all.subList(1, all.size())));
  }

  public static Expr coalesce(List<Expr> given) {
    List<Expr> args = unified(given);
    return operation(Operator.COALESCE, args.get(0).type(), args);
  }

  /** Returns a CASE. There is one more result than conditions. */
  public static Expr choice(List<Expr> conditions, List<Expr> results) {
    List<Expr> unified = unified(results);
    List<Expr> args = new ArrayList<>();
    for (int i = 0; i < conditions.size(); i++) {
      args.add(coerce(conditions.get(i), Type.BOOLEAN));
      args.add(unified.get(i));
    }
    args.add(unified.get(conditions.size()));
    return operation(Operator.CASE, unified.get(0).type(), args);
  }

  public static Expr arithmetic(Operator operator, Expr left, Expr right) {
    List<Expr> args = List.of(number(left), number(right));
    Type type = operator == Operator.DIVIDE ? Type.DOUBLE : commonType(args);
    if (operator == Operator.MULTIPLY && type.kind() == Type.Kind.DECIMAL) {
      int scale = args.get(0).type().scale() + args.get(1).type().scale();
      type = scale > Type.MAX_SCALE / 2 ? Type.NUMERIC : Type.decimal(scale);
    } else if (type.scale() > Type.MAX_SCALE / 2) {
      type = Type.NUMERIC; // A decimal would have too few digits left before the point.
    }
    return operation(operator, type, args);
  }

  /** Converts as CAST does. */
  public static Expr cast(Expr expr, Type type) {
    return expr.type().equals(type) ? expr : operation(Operator.CAST, type, List.of(expr));
  }

  /**
   * Converts as SQL does unasked: between numbers, between times, and from an untyped string to
   * anything.
   */
  public static Expr coerce(Expr expr, Type type) {
    if (expr instanceof Expr.Constant constant && isUntyped(expr)) {
      Object text = constant.value();
      return new Expr.Constant(text == null ? null : Values.cast(text, type), type);
    } else if (expr instanceof Expr.Parameter parameter && isUntyped(expr)) {
      return new Expr.Parameter(parameter.number(), type);
    } else if (!expr.type().equals(type)
        && !(isNumber(expr.type()) && isNumber(type))
        && !(Values.isTime(expr.type()) && Values.isTime(type))) {
      throw Refusal.TYPE_MISMATCH.of(
          "A value of type " + expr.type() + " stands where " + type + " is needed: use CAST");
    }
    return cast(expr, type);
  }

  /** Converts all to the one type that holds them all. */
  public static List<Expr> unified(List<Expr> exprs) {
    Type common = commonType(exprs);
    return exprs.stream().map(expr -> coerce(expr, common)).toList();
  }

  /** Returns a number of any type. An untyped string gets the type that its digits need. */
  public static Expr number(Expr expr) {
    if (expr instanceof Expr.Constant constant && constant.value() instanceof String text) {
      return constant(Values.cast(text, Type.NUMERIC));
    } else if (expr instanceof Expr.Parameter && isUntyped(expr)) {
      throw new ValueNeededException();
    }
    return isNumber(expr.type()) ? expr : coerce(expr, Type.INTEGER);
  }

  /** Returns an INTEGER, or throws where that could round. */
  public static Expr whole(Expr expr) {
    Expr number = number(expr);
    if (number.type().scale() > 0 || number.type().kind() == Type.Kind.DOUBLE) {
      throw Refusal.TYPE_MISMATCH.of(
          "A value of type " + number.type() + " stands where a whole number is needed: use CAST");
    }
    return cast(number, Type.INTEGER);
  }

  /** Returns a DATE, a TIMESTAMP or a TIMESTAMPTZ. */
  public static Expr time(Expr expr) {
    return Values.isTime(expr.type()) ? expr : coerce(expr, Type.TIMESTAMP);
  }

  private static Expr.Constant numberConstant(Number number) {
    if (number instanceof Double || number instanceof Float) {
      return new Expr.Constant(number.doubleValue(), Type.DOUBLE);
    } else if ((number instanceof Long || number instanceof Integer)
        && number.longValue() != Cells.NULL) {
      return new Expr.Constant(number.longValue(), Type.INTEGER);
    }
    BigDecimal exact = (BigDecimal) Values.cast(number, Type.NUMERIC);
    boolean fits =
        exact.unscaledValue().abs().bitLength() < Long.SIZE && exact.scale() <= Type.MAX_SCALE;
    Type type =
        !fits ? Type.NUMERIC : exact.scale() == 0 ? Type.INTEGER : Type.decimal(exact.scale());
    return new Expr.Constant(Values.cast(exact, type), type);
  }

  private static Type typeOf(Object value) {
    if (value instanceof String) {
      return Type.STRING;
    } else if (value instanceof Boolean) {
      return Type.BOOLEAN;
    } else if (value instanceof LocalDate) {
      return Type.DATE;
    } else if (value instanceof LocalDateTime) {
      return Type.TIMESTAMP;
    } else if (value instanceof Instant) {
      return Type.TIMESTAMPTZ;
    } else if (value instanceof UUID) {
      return Type.UUID;
    } else if (value instanceof Bytes) {
      return Type.BYTES;
    }
    throw Refusal.NOT_SUPPORTED.of(
        "A parameter of "
            + value.getClass()
            + " is not supported: give a number, a String, a Boolean, a LocalDate, a LocalDateTime, an Instant, a UUID or a byte[]");
  }

  /** Exact numbers compare as they are, whatever their scales. All else is unified. */
  public static List<Expr> comparable(List<Expr> exprs) {
    Type common = commonType(exprs);
    boolean exact = isNumber(common) && common.kind() != Type.Kind.DOUBLE;
    return exprs.stream().map(expr -> exact ? number(expr) : coerce(expr, common)).toList();
  }

  /** A quoted literal, a string parameter and a bare NULL take the type that their place needs. */
  private static boolean isUntyped(Expr expr) {
    return (expr instanceof Expr.Constant || expr instanceof Expr.Parameter)
        && expr.type().kind() == Type.Kind.STRING;
  }

  private static boolean isNumber(Type type) {
    return switch (type.kind()) {
      case INTEGER, DECIMAL, NUMERIC, DOUBLE -> true;
      case BOOLEAN, STRING, DATE, TIMESTAMP, TIMESTAMPTZ, UUID, BYTES -> false;
    };
  }

  /** Returns the widest type. Converting to it throws if some of them do not go together. */
  private static Type commonType(List<Expr> exprs) {
    return exprs.stream()
        .filter(expr -> !isUntyped(expr))
        .map(Expr::type)
        .max(Comparator.comparingInt(Typing::width).thenComparingInt(Type::scale))
        .orElse(Type.STRING);
  }

  /** Orders the numbers, and the times, from the narrowest. */
  private static int width(Type type) {
    return switch (type.kind()) {
      case INTEGER -> 0;
      case DECIMAL -> 1;
      case NUMERIC -> 2;
      case DOUBLE -> 3;
      case BOOLEAN -> 4;
      case STRING -> 5;
      case DATE -> 6;
      case TIMESTAMP -> 7;
      case TIMESTAMPTZ -> 8;
      case UUID -> 9;
      case BYTES -> 10;
    };
  }
}
