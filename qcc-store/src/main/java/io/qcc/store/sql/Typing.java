package io.qcc.store.sql;

import io.qcc.store.query.Evaluator;
import io.qcc.store.query.Expr;
import io.qcc.store.query.Expr.Call;
import io.qcc.store.query.Expr.Const;
import io.qcc.store.query.Op;
import io.qcc.store.schema.Type;
import io.qcc.store.schema.Type.Kind;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds expressions by the rules of types: it checks, converts, and folds constants. */
final class Typing {
  static final Const NULL = new Const(null, Type.STRING);

  private Typing() {}

  static Const constant(@Nullable Object value) {
    if (value instanceof Double || value instanceof Float) {
      return new Const(((Number) value).doubleValue(), Type.DOUBLE);
    } else if (value instanceof Number number) {
      BigDecimal exact = (BigDecimal) Values.cast(number, Type.NUMERIC);
      boolean fits =
          exact.unscaledValue().abs().bitLength() < Long.SIZE && exact.scale() <= Type.MAX_SCALE;
      Type type =
          !fits ? Type.NUMERIC : exact.scale() == 0 ? Type.INTEGER : Type.decimal(exact.scale());
      return new Const(Values.cast(exact, type), type);
    }
    Type type =
        value == null
            ? Type.STRING
            : Map.of(
                    String.class,
                    Type.STRING,
                    Boolean.class,
                    Type.BOOLEAN,
                    LocalDate.class,
                    Type.DATE,
                    LocalDateTime.class,
                    Type.TIMESTAMP)
                .get(value.getClass());
    if (type == null) {
      throw new IllegalArgumentException(
          "A parameter of " + Objects.requireNonNull(value).getClass() + " is not supported");
    }
    return value == null ? NULL : new Const(Values.cast(value, type), type);
  }

  static Expr call(Op op, Type type, List<Expr> args) {
    Call call = new Call(op, args, type);
    try {
      return args.stream().allMatch(Const.class::isInstance)
          ? new Const(Evaluator.fold(call), type)
          : call;
    } catch (IllegalArgumentException | ArithmeticException leftUntilItIsReached) {
      return call;
    }
  }

  static Expr test(Op op, Expr... args) {
    return call(op, Type.BOOLEAN, List.of(args));
  }

  static Expr cast(Expr expr, Type type) {
    return expr.type().equals(type) ? expr : call(Op.CAST, type, List.of(expr));
  }

  /** Converts as SQL does unasked: NULL and a quoted literal become anything. */
  static Expr coerce(Expr expr, Type type) {
    if (expr instanceof Const constant && constant.type().equals(Type.STRING)) {
      return new Const(constant.value() == null ? null : Values.cast(constant.value(), type), type);
    } else if (!expr.type().equals(type)
        && !(isNumber(expr.type()) && isNumber(type))
        && !(isTime(expr.type()) && isTime(type))) {
      throw new IllegalArgumentException(
          "A value of type " + expr.type() + " stands where " + type + " is needed: use CAST");
    }
    return cast(expr, type);
  }

  static Expr compare(Op op, Expr left, Expr right) {
    return call(op, Type.BOOLEAN, comparable(List.of(left, right)));
  }

  /** Exact numbers compare as they are, whatever their scales. */
  static List<Expr> comparable(List<Expr> exprs) {
    Type common = common(exprs);
    return exprs.stream()
        .map(expr -> isExact(common) ? number(expr) : coerce(expr, common))
        .toList();
  }

  static List<Expr> unified(List<Expr> exprs) {
    Type common = common(exprs);
    return exprs.stream().map(expr -> coerce(expr, common)).toList();
  }

  static Expr arithmetic(Op op, Expr left, Expr right) {
    List<Expr> args = List.of(number(left), number(right));
    Type type = op == Op.DIVIDE ? Type.DOUBLE : common(args);
    if (op == Op.MULTIPLY && type.kind() == Kind.DECIMAL) {
      int scale = args.get(0).type().scale() + args.get(1).type().scale();
      type = scale > Type.MAX_SCALE / 2 ? Type.NUMERIC : Type.decimal(scale);
    } else if (type.scale() > Type.MAX_SCALE / 2) {
      type = Type.NUMERIC; // too few digits would be left before the point
    }
    return call(op, type, args);
  }

  static Expr number(Expr expr) {
    if (expr instanceof Const constant && constant.value() instanceof String text) {
      return constant(Values.cast(text, Type.NUMERIC));
    }
    return isNumber(expr.type()) ? expr : coerce(expr, Type.INTEGER);
  }

  /** Nothing is rounded unasked. */
  static Expr whole(Expr expr) {
    Expr number = number(expr);
    if (number.type().scale() > 0 || number.type().kind() == Kind.DOUBLE) {
      throw new IllegalArgumentException(
          "A value of type " + number.type() + " stands where a whole number is needed: use CAST");
    }
    return cast(number, Type.INTEGER);
  }

  static Expr time(Expr expr) {
    return isTime(expr.type()) ? expr : coerce(expr, Type.TIMESTAMP);
  }

  static boolean isTime(Type type) {
    return type.kind() == Kind.DATE || type.kind() == Kind.TIMESTAMP;
  }

  private static boolean isExact(Type type) {
    return isNumber(type) && type.kind() != Kind.DOUBLE;
  }

  private static boolean isNumber(Type type) {
    return Set.of(Kind.INTEGER, Kind.DECIMAL, Kind.NUMERIC, Kind.DOUBLE).contains(type.kind());
  }

  /** The kinds are declared from the narrowest to the widest. */
  private static Type common(List<Expr> exprs) {
    return exprs.stream()
        .filter(expr -> !(expr instanceof Const && expr.type().equals(Type.STRING)))
        .map(Expr::type)
        .max(Comparator.comparing(Type::kind).thenComparingInt(Type::scale))
        .orElse(Type.STRING);
  }
}
