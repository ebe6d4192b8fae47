package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads what operators work on, but for literals: columns, calls, CASE and parentheses. */
final class OperandParser {
  /** How far to look for the WHEN of a CASE. If these tokens do not tell, CASE is the keyword. */
  private static final int MAX_CASE_LOOKAHEAD = 64;

  private static final Set<String> CALLS_WITHOUT_PARENTHESES =
      Keywords.setOf("current_date current_time current_timestamp");

  /** Outside parentheses, each of these ends what could be the subject of a CASE. */
  private static final Set<String> ENDS_OF_SUBJECT =
      Keywords.setOf(", ) ; as else from when where");

  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;
  private final CallParser calls;

  OperandParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
    calls = new CallParser(tokens, expressions);
  }

  /**
   * operand: parenthesized | EXISTS subquery | case | call | CURRENT_DATE | CURRENT_TIMESTAMP |
   * computedInterval | column
   */
  Expression operand() {
    Token first = tokens.current();
    if (first.is("(")) {
      return parenthesized();
    } else if (tokens.at("exists", "(")) {
      tokens.takeKeyword();
      return new Expression.Exists(first.start(), expressions.subquery());
    } else if (!Keywords.isName(first)) {
      throw notAnOperand(first);
    } else if (first.is("case") && atCase()) {
      return caseExpression();
    } else if (first.is("interval") && atComputedAmount()) {
      return computedInterval();
    } else if (tokens.next().is("(")) {
      return calls.call();
    } else if (tokens.next().is(".")) {
      Expression column = names.column();
      tokens.refuseOuterJoinOperator();
      tokens.refuse("(", "A qualified name for a function");
      return column;
    } else if (CALLS_WITHOUT_PARENTHESES.contains(first.key())) {
      return new Expression.FunctionCall(first.start(), tokens.take().key(), List.of(), false);
    }
    // In GROUP BY ALL and LIMIT ALL, other databases do not mean a column.
    tokens.refuse("all", "ALL in place of an expression");
    Token name = Keywords.isTimeUnit(first) ? tokens.takeKeyword() : tokens.take();
    tokens.mention(Mention.Kind.COLUMN, first.start(), null, name.value());
    return new Expression.ColumnName(first.start(), null, name.value());
  }

  private InvalidRequestException notAnOperand(Token token) {
    return switch (token.key()) {
      case "prior", "unique" ->
          tokens.unsupported(
              token, token.upperCase(), "a name that is a keyword needs double quotes");
      case ":" -> tokens.unsupported(token, "A named parameter", "use ? or ?1");
      case "{" -> tokens.unsupported("A JDBC escape");
      case "[" -> tokens.unsupported("An array, or a name in brackets,");
      case "~" -> tokens.unsupported("The operator ~ before one operand");
      default -> tokens.expectedName("an expression");
    };
  }

  private boolean atComputedAmount() {
    return tokens.next().is("(") || tokens.next().is(Token.Kind.PARAMETER);
  }

  /** computedInterval: INTERVAL (parenthesized | parameter) unit */
  private Expression computedInterval() {
    Token first = tokens.takeKeyword();
    Expression amount = expressions.tighterThan(Precedence.SIGN);
    if (!Keywords.isTimeUnit(tokens.current())) {
      throw tokens.unsupported(
          first,
          "An interval with no unit",
          "write YEAR, MONTH, DAY, HOUR, MINUTE or SECOND after it");
    }
    return new Expression.Interval(first.start(), amount, tokens.take().text());
  }

  /** parenthesized: subquery | ( expression {, expression} ) */
  private Expression parenthesized() {
    int offset = tokens.current().start();
    if (QueryParser.atSubquery(tokens)) {
      return new Expression.Subquery(offset, expressions.subquery(), 0, 1);
    }
    tokens.take();
    tokens.depth.enterParentheses();
    List<Expression> values = new ArrayList<>();
    do {
      values.add(expressions.expression());
    } while (tokens.accept(","));
    tokens.depth.leaveParentheses();
    tokens.expect(")");
    return values.size() == 1 ? values.get(0) : new Expression.Row(offset, List.copyOf(values));
  }

  /** A column may be named case, so the word is a keyword only if a WHEN belongs to it. */
  private boolean atCase() {
    Token token = tokens.next();
    if (!token.is("when") && !Keywords.startsExpression(token)) {
      return false;
    }
    int open = 0;
    for (int seen = 0; seen < MAX_CASE_LOOKAHEAD; seen++) {
      if (token.is(Token.Kind.END) || (open == 0 && ENDS_OF_SUBJECT.contains(token.key()))) {
        return token.is("when");
      } else if (token.is("(") || token.is(")")) {
        open += token.is("(") ? 1 : -1;
      } else if (token.is("distinct")) {
        // The FROM of IS DISTINCT FROM ends nothing.
        token = tokens.after(token).is("from") ? tokens.after(token) : token;
      }
      token = tokens.after(token);
    }
    return true;
  }

  /** case: CASE [expression] {WHEN expression THEN expression} [ELSE expression] END */
  private Expression caseExpression() {
    Token first = tokens.takeKeyword();
    tokens.depth.nest(first);
    Expression subject = tokens.at("when") ? null : expressions.expression();
    List<Expression.Case.When> branches = new ArrayList<>();
    do {
      tokens.expect("when");
      Expression test = expressions.expression();
      tokens.expect("then");
      branches.add(new Expression.Case.When(test, expressions.expression()));
    } while (tokens.at("when"));
    Expression otherwise = tokens.accept("else") ? expressions.expression() : null;
    tokens.expect("end");
    tokens.depth.unnest();
    return new Expression.Case(first.start(), subject, List.copyOf(branches), otherwise);
  }
}
