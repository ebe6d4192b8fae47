package io.qcc.store.sql;

import static io.qcc.store.sql.OperatorBinder.negated;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.query.Expr;
import io.qcc.store.query.Op;
import io.qcc.store.schema.Type;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.value.TypeNames;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.BooleanValue;
import net.sf.jsqlparser.expression.CaseExpression;
import net.sf.jsqlparser.expression.CastExpression;
import net.sf.jsqlparser.expression.DateTimeLiteralExpression;
import net.sf.jsqlparser.expression.DateUnitExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.ExtractExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.JdbcParameter;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.TimeKeyExpression;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.WhenClause;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsBooleanExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import org.jspecify.annotations.Nullable;

/** Resolves the parser's expressions in a scope. */
final class Binder {
  private static final int MAX_DEPTH = 200;

  /** Stands for GROUPING(key) until the grouping is known. */
  static final Expr GROUPING = new Expr.Slot(-1, Type.INTEGER);

  final Scope scope = new Scope();
  private final Parameters parameters;
  private final QueryBudget limits;

  /** The select list's aliases, which a name means if no column has it. */
  final Map<String, Expr> aliases = StoreVersion.byName(Map.of());

  /** The operand that ends an item of the select list, and so may have swallowed its alias. */
  @Nullable Expression lastOfItem;

  private int depth;
  private int visitsLeft = 4 * Parser.MAX_CHARS;

  Binder(Parameters parameters, QueryBudget limits) {
    this.limits = limits;
    this.parameters = parameters;
  }

  /** For a clause in which aggregates have no place. */
  Expr scalar(Expression node) {
    Expr expr = bind(node);
    if (expr.parts().anyMatch(part -> part instanceof Expr.Agg || part.equals(GROUPING))) {
      throw new IllegalArgumentException("An aggregate cannot stand here: " + Support.shown(node));
    }
    return expr;
  }

  List<Expr> conditions(@Nullable Expression node) {
    return node == null ? List.of() : Typing.coerce(scalar(node), Type.BOOLEAN).conjuncts();
  }

  Expr bind(Expression node) {
    limits.check();
    if (++depth > MAX_DEPTH) {
      throw new IllegalArgumentException(
          "An expression may be at most " + MAX_DEPTH + " operators deep");
    }
    Expr expr =
        node instanceof BinaryExpression binary
            ? new OperatorBinder(this).bind(binary)
            : leaf(node).or(() -> predicate(node)).orElseGet(() -> compound(node));
    depth--;
    measure(expr, 0);
    return expr;
  }

  /** Aliases, and operators that repeat an operand, can make far more than was written. */
  private void measure(Expr expr, int level) {
    if (--visitsLeft < 0 || level > 3 * MAX_DEPTH) {
      throw new IllegalArgumentException("The statement's expressions are too large");
    }
    for (Expr part : expr.inside()) {
      measure(part, level + 1);
    }
  }

  private Optional<Expr> leaf(Expression node) {
    if (node instanceof Column column) {
      return Optional.of(column(column));
    } else if (node instanceof LongValue || node instanceof DoubleValue) {
      String text = node.toString();
      return Optional.of(
          Typing.constant(
              Values.cast(text, text.matches(".*[eE].*") ? Type.DOUBLE : Type.NUMERIC)));
    } else if (node instanceof StringValue text) {
      return Optional.of(
          Typing.constant(
              Parser.unquoted(
                  "'" + Support.only(text, "Value", "NotExcapedValue").getValue() + "'")));
    } else if (node instanceof BooleanValue truth) {
      return Optional.of(Typing.constant(truth.getValue()));
    } else if (node instanceof JdbcParameter parameter) {
      return Optional.of(parameters.at(parameter.getIndex()));
    } else if (node instanceof DateTimeLiteralExpression time) {
      if (!time.getValue().startsWith("'")) {
        throw Support.refusal("A date or time in double quotes", time);
      }
      return Optional.of(
          Typing.coerce(
              Typing.constant(Parser.unquoted(time.getValue())),
              TypeNames.parse(time.getType().name())));
    }
    return node instanceof NullValue ? Optional.of(Typing.NULL) : keyword(node);
  }

  /**
   * The parser takes some words for keywords wherever they stand, though columns are named so too.
   */
  private Optional<Expr> keyword(Expression node) {
    if (!(node instanceof DateUnitExpression || node instanceof TimeKeyExpression)) {
      return Optional.empty();
    }
    String word = node.toString().toLowerCase(Locale.ROOT);
    return Optional.of(
        word.startsWith("current_")
            ? Functions.call(word.replace("()", ""), List.of())
            : column(new Column(word)));
  }

  private Expr column(Column column) {
    String name = Names.of(column);
    String table = Names.qualifierOf(column);
    Expr alias = table == null && !scope.has(name) ? aliases.get(name) : null;
    return alias != null ? alias : scope.column(table, name);
  }

  private Optional<Expr> predicate(Expression node) {
    if (node instanceof NotExpression not) {
      return Optional.of(negated(Typing.coerce(bind(not.getExpression()), Type.BOOLEAN), true));
    } else if (node instanceof IsNullExpression test) {
      return Optional.of(
          negated(
              Typing.test(Op.IS_NULL, bind(test.getLeftExpression())),
              test.isNot() || test.isUseNotNull()));
    } else if (node instanceof IsBooleanExpression test) {
      Expr equal =
          Typing.compare(Op.EQUAL, bind(test.getLeftExpression()), Typing.constant(test.isTrue()));
      return Optional.of(
          negated(
              Functions.call("coalesce", List.of(equal, Typing.constant(false))), test.isNot()));
    } else if (node instanceof Between between) {
      Support.only(
          between, "LeftExpression", "BetweenExpressionStart", "BetweenExpressionEnd", "Not");
      Expr value = bind(between.getLeftExpression());
      Expr from = Typing.compare(Op.AT_MOST, bind(between.getBetweenExpressionStart()), value);
      Expr to = Typing.compare(Op.AT_MOST, value, bind(between.getBetweenExpressionEnd()));
      return Optional.of(negated(Typing.test(Op.AND, from, to), between.isNot()));
    }
    return node instanceof InExpression in
        ? Optional.of(negated(in(in), in.isNot()))
        : Optional.empty();
  }

  private Expr in(InExpression in) {
    if (!(Support.only(in, "LeftExpression", "RightExpression", "Not").getRightExpression()
        instanceof ExpressionList<?> list)) {
      throw Support.refusal(in.getRightExpression());
    }
    List<Expr> all =
        Typing.comparable(
            Stream.concat(Stream.of(in.getLeftExpression()), list.stream())
                .map(this::bind)
                .toList());
    List<Expr> items = all.subList(1, all.size());
    if (!items.stream().allMatch(Expr.Const.class::isInstance)) {
      return Typing.call(
          Op.OR,
          Type.BOOLEAN,
          items.stream().map(item -> Typing.test(Op.EQUAL, all.get(0), item)).toList());
    }
    Set<@Nullable Object> keys = new HashSet<>();
    items.forEach(item -> keys.add(Values.key(((Expr.Const) item).value())));
    return Typing.test(Op.IN, all.get(0), new Expr.Const(keys, Type.STRING));
  }

  private Expr compound(Expression node) {
    if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      return bind(list.get(0));
    } else if (node instanceof SignedExpression signed && signed.getSign() != '~') {
      return Typing.arithmetic(
          signed.getSign() == '-' ? Op.SUBTRACT : Op.ADD,
          Typing.constant(0),
          bind(signed.getExpression()));
    } else if (node instanceof CastExpression cast && isPlain(cast)) {
      return Typing.cast(
          bind(cast.getLeftExpression()), TypeNames.parse(String.valueOf(cast.getColDataType())));
    } else if (node instanceof CaseExpression choice) {
      return choice(choice);
    } else if (node instanceof ExtractExpression extract) {
      return Functions.call(
          "date_part",
          List.of(
              Typing.constant(Parser.unquoted(extract.getName())), bind(extract.getExpression())));
    } else if (node instanceof TrimFunction trim) {
      return new CallBinder(this).bind(trim);
    } else if (node instanceof Function function) {
      return new CallBinder(this).bind(function);
    }
    throw Support.refusal(node);
  }

  private Expr choice(CaseExpression choice) {
    Expr subject = choice.getSwitchExpression() == null ? null : bind(choice.getSwitchExpression());
    List<Expr> conditions = new ArrayList<>();
    List<Expr> results = new ArrayList<>();
    for (WhenClause when : choice.getWhenClauses()) {
      Expr condition = bind(when.getWhenExpression());
      conditions.add(subject == null ? condition : Typing.compare(Op.EQUAL, subject, condition));
      results.add(bind(when.getThenExpression()));
    }
    results.add(
        choice.getElseExpression() == null ? Typing.NULL : bind(choice.getElseExpression()));
    return Functions.choice(conditions, results);
  }

  private static boolean isPlain(CastExpression cast) {
    return cast.getFormat() == null
        && (cast.keyword == null || cast.keyword.equalsIgnoreCase("cast"));
  }
}
