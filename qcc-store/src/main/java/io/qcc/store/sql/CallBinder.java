package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import io.qcc.store.query.Op;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.operators.relational.NamedExpressionList;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.statement.select.AllColumns;

/** Resolves the calls of functions, with the keywords that stand among their arguments. */
record CallBinder(Binder binder) {
  /** The functions that take keywords in place of commas, each followed by those keywords. */
  private static final String KEYWORD_FORMS = "(substring|substr) from( for)?|position in";

  Expr bind(Function function) {
    Support.only(
        function,
        "Name",
        "MultipartName",
        "Parameters",
        "NamedParameters",
        "Distinct",
        "AllColumns");
    String name = function.getName().toLowerCase(Locale.ROOT);
    List<Expr> args =
        argumentsOf(function, name).stream()
            .map(arg -> name.equals("count") ? counted(arg, function) : binder.bind(arg))
            .toList();
    Expr call;
    if (name.equals("grouping") && !args.isEmpty()) {
      call = grouping(args);
    } else if (name.equals("position") && args.size() == 2) {
      call = Functions.call("strpos", List.of(args.get(1), args.get(0)));
    } else {
      call = Functions.call(name, args);
    }
    if (!function.isDistinct()) {
      return call;
    } else if (call instanceof Expr.Agg aggregate) {
      return new Expr.Agg(aggregate.function(), aggregate.arg(), true, aggregate.type());
    }
    throw Support.refusal("DISTINCT", function);
  }

  Expr bind(TrimFunction trim) {
    String name = trim.getTrimSpecification() == null ? "BOTH" : trim.getTrimSpecification().name();
    if (trim.getTrimSpecification() != null
        && trim.getFromExpression() != null
        && !trim.isUsingFromKeyword()) {
      throw Support.refusal(name + " with a comma in place of FROM", trim);
    }
    Stream<Expression> args =
        trim.isUsingFromKeyword()
            ? Stream.of(trim.getFromExpression(), trim.getExpression())
            : Stream.of(trim.getExpression(), trim.getFromExpression());
    return Functions.call(
        Map.of("LEADING", "ltrim", "TRAILING", "rtrim").getOrDefault(name, "trim"),
        args.filter(Objects::nonNull).map(binder::bind).toList());
  }

  private static List<? extends Expression> argumentsOf(Function function, String name) {
    NamedExpressionList<?> named = function.getNamedParameters();
    if (named != null) {
      String keywords = String.join(" ", named.getNames()).strip().toLowerCase(Locale.ROOT);
      if (!(name + " " + keywords).matches(KEYWORD_FORMS)) {
        throw Support.refusal(name + " with " + keywords.toUpperCase(Locale.ROOT), function);
      }
      return named;
    }
    // The parser drops the call's own list where its one argument is a list.
    if (function.getParameters() instanceof ParenthesedExpressionList<?> row && row.size() != 1) {
      throw Support.refusal("A row of values as an argument", function);
    }
    return function.getParameters() == null ? List.of() : function.getParameters();
  }

  private Expr counted(Expression arg, Function count) {
    if (arg.getClass() != AllColumns.class) {
      return binder.bind(arg);
    } else if (count.isDistinct()) {
      throw Support.refusal("DISTINCT *", count);
    }
    Support.only(arg);
    return Expr.Const.TRUE;
  }

  /** The first key gives the highest bit. */
  private static Expr grouping(List<Expr> keys) {
    return keys.stream()
        .<Expr>map(key -> new Expr.Call(Op.COALESCE, List.of(Binder.GROUPING, key), Type.INTEGER))
        .reduce(
            (high, low) ->
                Typing.arithmetic(
                    Op.ADD, Typing.arithmetic(Op.MULTIPLY, high, Typing.constant(2)), low))
        .orElseThrow();
  }
}
