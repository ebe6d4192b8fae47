package io.qcc.store.sql;

import io.qcc.store.query.Expr;
import io.qcc.store.query.Op;
import io.qcc.store.schema.Type;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.IntervalExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.operators.arithmetic.Addition;
import net.sf.jsqlparser.expression.operators.arithmetic.Subtraction;
import net.sf.jsqlparser.expression.operators.conditional.AndExpression;
import net.sf.jsqlparser.expression.operators.conditional.OrExpression;
import net.sf.jsqlparser.expression.operators.relational.ComparisonOperator;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import org.jspecify.annotations.Nullable;

/** Resolves the operators that stand between two operands. */
record OperatorBinder(Binder binder) {
  Expr bind(BinaryExpression node) {
    if (node instanceof AndExpression || node instanceof OrExpression) {
      return connected(node);
    } else if (node instanceof LikeExpression like) {
      return negated(like(like), like.isNot());
    } else if (node instanceof Addition || node instanceof Subtraction) {
      return sum(node, node instanceof Addition ? Op.ADD : Op.SUBTRACT);
    } else if (node instanceof ComparisonOperator) {
      Support.only(node, "LeftExpression", "RightExpression", "StringExpression");
    }
    return operator(
        node, binder.bind(node.getLeftExpression()), binder.bind(node.getRightExpression()));
  }

  private static Expr operator(BinaryExpression node, Expr left, Expr right) {
    return switch (node.getStringExpression().strip()) {
      case "=" -> Typing.compare(Op.EQUAL, left, right);
      case "<>", "!=" -> negated(Typing.compare(Op.EQUAL, left, right), true);
      case "<" -> Typing.compare(Op.LESS, left, right);
      case "<=" -> Typing.compare(Op.AT_MOST, left, right);
      case ">" -> Typing.compare(Op.LESS, right, left);
      case ">=" -> Typing.compare(Op.AT_MOST, right, left);
      case "*" -> Typing.arithmetic(Op.MULTIPLY, left, right);
      case "/" -> Typing.arithmetic(Op.DIVIDE, left, right);
      case "%" -> Typing.arithmetic(Op.REMAINDER, left, right);
      case "IS DISTINCT FROM" -> negated(same(left, right), true);
      case "IS NOT DISTINCT FROM" -> same(left, right);
      case "||" -> Functions.concat(List.of(left, right));
      default -> throw Support.refusal("The operator " + node.getStringExpression().strip(), node);
    };
  }

  /** A long chain leans to the left, and is followed with no recursion. */
  private Expr connected(BinaryExpression node) {
    Deque<Expr> args = new ArrayDeque<>();
    Expression rest = node;
    for (;
        rest.getClass() == node.getClass();
        rest = ((BinaryExpression) rest).getLeftExpression()) {
      args.push(
          Typing.coerce(binder.bind(((BinaryExpression) rest).getRightExpression()), Type.BOOLEAN));
    }
    args.push(Typing.coerce(binder.bind(rest), Type.BOOLEAN));
    return Typing.call(
        node instanceof AndExpression ? Op.AND : Op.OR, Type.BOOLEAN, List.copyOf(args));
  }

  private Expr like(LikeExpression like) {
    String keyword =
        Support.only(
                like,
                "LeftExpression",
                "RightExpression",
                "StringExpression",
                "Not",
                "Escape",
                "LikeKeyWord",
                "CaseInsensitive")
            .getLikeKeyWord()
            .name();
    if (!keyword.matches("I?LIKE")) {
      throw Support.refusal(keyword, like);
    }
    Stream<Expr> args =
        Stream.of(
                like.getLeftExpression(),
                like.getRightExpression(),
                Objects.requireNonNullElse(like.getEscape(), new StringValue("''")))
            .map(binder::bind);
    return Typing.call(
        Op.LIKE,
        Type.BOOLEAN,
        args.map(
                arg ->
                    keyword.equals("LIKE")
                        ? Typing.coerce(arg, Type.STRING)
                        : Functions.call("lower", List.of(arg)))
            .toList());
  }

  private Expr sum(BinaryExpression node, Op op) {
    Expr left = binder.bind(node.getLeftExpression());
    if (node.getRightExpression() instanceof IntervalExpression interval) {
      String amount =
          interval.getParameter() == null ? "" : Parser.unquoted(interval.getParameter());
      String[] words =
          (amount + " " + Objects.toString(interval.getIntervalQualifier(), ""))
              .strip()
              .split("\\s+", -1);
      if (words.length != 2) {
        throw Support.refusal("An interval other than like '3 days'", interval);
      } else if (aliasIn(interval) != null && interval != binder.lastOfItem) {
        throw Support.refusal("A word after an interval", interval);
      }
      return shifted(Typing.time(left), op, words[1], Typing.constant(words[0]), Type.TIMESTAMP);
    }
    Expr right = binder.bind(node.getRightExpression());
    if (!left.type().equals(Type.DATE)) {
      return Typing.arithmetic(op, left, right);
    }
    return op == Op.SUBTRACT && right.type().equals(Type.DATE)
        ? Functions.call("date_diff", List.of(Typing.constant("day"), right, left))
        : shifted(left, op, "day", right, Type.DATE);
  }

  /** The parser takes any word after an interval's string for its unit. This returns that word. */
  static @Nullable String aliasIn(@Nullable Expression node) {
    if (!(node instanceof IntervalExpression interval) || interval.getIntervalQualifier() != null) {
      return null;
    }
    String text = interval.toString();
    return text.endsWith("'") ? null : Parser.unquoted(text.substring(text.lastIndexOf(' ') + 1));
  }

  private static Expr shifted(Expr time, Op op, String unit, Expr amount, Type type) {
    Expr signed = Typing.arithmetic(op, Typing.constant(0), Typing.whole(amount));
    return Typing.call(Op.DATE_ADD, type, List.of(Typing.constant(unit), signed, time));
  }

  static Expr negated(Expr condition, boolean not) {
    return not ? Typing.test(Op.NOT, condition) : condition;
  }

  private static Expr same(Expr left, Expr right) {
    Expr bothNull =
        Typing.test(Op.AND, Typing.test(Op.IS_NULL, left), Typing.test(Op.IS_NULL, right));
    return Functions.call("coalesce", List.of(Typing.compare(Op.EQUAL, left, right), bothNull));
  }
}
