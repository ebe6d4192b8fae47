package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import org.jspecify.annotations.Nullable;

/** Reads the comparisons and the other tests, from the operator on. */
final class PredicateParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;

  PredicateParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  /**
   * test: comparison | (~ | !~) value | is | NOTNULL | NOT NULL | [NOT] (ISNULL | between | in |
   * like)
   */
  Expression test(Expression left) {
    Expression test = oneTest(left);
    // Databases disagree on what a = b IS NULL means, and on a < b = c.
    if (Precedence.ofOperator(tokens.current()).isTighterThan(Precedence.NOT)) {
      throw tokens.invalid(
          tokens.current(),
          "a test needs parentheses around it before " + tokens.current().upperCase());
    }
    return test;
  }

  private Expression oneTest(Expression left) {
    int offset = tokens.current().start();
    Expression.Binary.Operator comparison = comparisonOf(tokens.current());
    if (comparison != null) {
      return comparison(left, comparison);
    } else if (tokens.at("~") || tokens.at("!~")) {
      return negatedIf(
          tokens.take().is("!~"),
          new Expression.Binary(
              offset, Expression.Binary.Operator.MATCHES, left, expressions.value()));
    } else if (tokens.accept("is")) {
      return is(offset, left);
    } else if (tokens.accept("notnull") || tokens.accept("not", "null")) {
      return negatedIf(true, new Expression.IsNull(offset, left));
    }
    boolean not = tokens.accept("not");
    return negatedIf(not, negatable(offset, left));
  }

  private Expression negatable(int offset, Expression left) {
    if (tokens.accept("isnull")) {
      return new Expression.IsNull(offset, left);
    } else if (tokens.accept("between")) {
      return between(offset, left);
    } else if (tokens.accept("in")) {
      return QueryParser.atSubquery(tokens)
          ? new Expression.Quantified(
              offset, left, Expression.Binary.Operator.EQUAL, false, expressions.subquery())
          : new Expression.InList(offset, left, expressions.list());
    } else if (tokens.at("like") || tokens.at("ilike")) {
      return like(offset, left);
    }
    tokens.refuse("similar", "SIMILAR TO");
    throw tokens.expected("BETWEEN, IN, LIKE or ILIKE after NOT");
  }

  /**
   * comparison: (= | == | != | &lt;&gt; | &lt; | &lt;= | &gt; | &gt;=) (value | (ANY | SOME | ALL)
   * subquery)
   */
  private Expression comparison(Expression left, Expression.Binary.Operator operator) {
    int offset = tokens.takeKeyword().start();
    if (!tokens.at("any", "(") && !tokens.at("some", "(") && !tokens.at("all", "(")) {
      return new Expression.Binary(offset, operator, left, expressions.value());
    }
    Token quantifier = tokens.takeKeyword();
    if (!QueryParser.atSubquery(tokens)) {
      throw tokens.unsupported(quantifier, quantifier.upperCase() + " of anything but a query");
    }
    return new Expression.Quantified(
        offset, left, operator, quantifier.is("all"), expressions.subquery());
  }

  /** is: IS [NOT] (NULL | TRUE | FALSE | DISTINCT FROM value) */
  private Expression is(int offset, Expression left) {
    boolean not = tokens.accept("not");
    if (tokens.accept("null")) {
      return negatedIf(not, new Expression.IsNull(offset, left));
    } else if (tokens.at("true") || tokens.at("false")) {
      return negatedIf(
          not, new Expression.IsBoolean(offset, left, tokens.takeKeyword().is("true")));
    } else if (tokens.accept("distinct")) {
      tokens.expect("from");
      Expression.Binary.Operator operator =
          not
              ? Expression.Binary.Operator.IS_NOT_DISTINCT_FROM
              : Expression.Binary.Operator.IS_DISTINCT_FROM;
      return new Expression.Binary(offset, operator, left, expressions.value());
    }
    tokens.refuse("unknown", "IS UNKNOWN");
    throw tokens.expected("NULL, TRUE, FALSE or DISTINCT FROM after IS");
  }

  /** between: BETWEEN bound AND bound */
  private Expression between(int offset, Expression left) {
    if ((tokens.at("symmetric") || tokens.at("asymmetric"))
        && Keywords.startsExpression(tokens.next())) {
      throw tokens.unsupported("BETWEEN " + tokens.current().upperCase());
    }
    Expression low = bound();
    tokens.expect("and");
    return new Expression.Between(offset, left, low, bound());
  }

  /** bound: value [comparison] */
  private Expression bound() {
    Expression value = expressions.value();
    Expression.Binary.Operator operator = comparisonOf(tokens.current());
    if (operator == null) {
      return value;
    }
    Expression comparison = comparison(value, operator);
    tokens.depth.pushDown(tokens.current());
    return comparison;
  }

  /** like: (LIKE | ILIKE) value [ESCAPE value] */
  private Expression like(int offset, Expression left) {
    boolean ignoresCase = tokens.takeKeyword().is("ilike");
    if (tokens.at("binary") && tokens.next().is(Token.Kind.STRING)) {
      throw tokens.unsupported("LIKE BINARY");
    }
    Expression pattern = expressions.value();
    boolean hasEscape = Keywords.startsExpression(tokens.next()) && tokens.accept("escape");
    Expression escape = hasEscape ? expressions.value() : null;
    return new Expression.Like(offset, left, pattern, escape, ignoresCase);
  }

  private static Expression negatedIf(boolean not, Expression test) {
    return not ? new Expression.Unary(test.offset(), Expression.Unary.Operator.NOT, test) : test;
  }

  private static Expression.Binary.@Nullable Operator comparisonOf(Token token) {
    return switch (token.key()) {
      case "=" -> Expression.Binary.Operator.EQUAL;
      case "<>", "!=" -> Expression.Binary.Operator.NOT_EQUAL;
      case "<" -> Expression.Binary.Operator.LESS;
      case "<=" -> Expression.Binary.Operator.LESS_OR_EQUAL;
      case ">" -> Expression.Binary.Operator.GREATER;
      case ">=" -> Expression.Binary.Operator.GREATER_OR_EQUAL;
      default -> null;
    };
  }
}
