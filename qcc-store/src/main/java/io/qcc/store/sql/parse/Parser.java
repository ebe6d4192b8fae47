package io.qcc.store.sql.parse;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.DefinitionOutline;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Parses statements. It keeps no state, so any thread may call it. */
public final class Parser {
  private static final int MAX_CHARS = 1 << 20;

  /** About what a token's share of the tree, and of the plan that is bound from it, takes. */
  private static final long BYTES_PER_TOKEN = 100;

  private Parser() {}

  /**
   * Parses a caller's statement, within the budget's time and memory. The memory is counted before
   * the tree is built.
   *
   * @throws InvalidRequestException if the text is not one statement that QCC supports
   */
  public static ParsedStatement parse(String sql, QueryBudget budget) {
    admit(sql, budget);
    long bytes = LexicalRules.countTokens(sql, budget) * BYTES_PER_TOKEN;
    budget.holdStatement(bytes);
    Tokens tokens = new Tokens(sql, budget);
    ExpressionParser expressions = new ExpressionParser(tokens);
    Statement statement = new StatementParser(tokens, expressions).onlyStatement();
    return new ParsedStatement(sql, statement, expressions.parameterCount(), bytes, null);
  }

  /**
   * Parses the condition of a CHECK, or a default.
   *
   * @throws InvalidRequestException if the text is not one expression that QCC supports
   */
  public static Expression parseExpression(String sql, QueryBudget budget) {
    admit(sql, budget);
    Tokens tokens = new Tokens(sql, budget);
    Expression expression = new ExpressionParser(tokens).expression();
    if (!tokens.at(Token.Kind.END)) {
      throw tokens.expected("the end of the expression");
    }
    return expression;
  }

  /**
   * Parses the text of an index or a view from the catalog, with no limit on time or memory.
   *
   * @throws InvalidRequestException if an earlier release stored a text that is now refused
   */
  public static ParsedStatement parseStored(String sql) {
    return parse(sql, QueryBudget.unlimited());
  }

  /**
   * Returns the kind and the tables of a stored index or view, as far as its tokens tell them. It
   * never throws, even for a text that {@link #parseStored} refuses.
   */
  public static DefinitionOutline outline(String storedSql) {
    return new OutlineReader(storedSql).read();
  }

  /** Returns where a stored index or view names tables and columns. It must not be refused. */
  public static List<Mention> mentionsInStatement(String storedSql) {
    return mentionsIn(
        storedSql,
        tokens -> new StatementParser(tokens, new ExpressionParser(tokens)).onlyStatement());
  }

  /** Does the same for the condition of a CHECK. */
  public static List<Mention> mentionsInExpression(String storedSql) {
    return mentionsIn(storedSql, tokens -> new ExpressionParser(tokens).expression());
  }

  private static List<Mention> mentionsIn(String sql, Consumer<Tokens> parser) {
    List<Mention> mentions = new ArrayList<>();
    Tokens tokens = new Tokens(sql, QueryBudget.unlimited());
    tokens.mentions = mentions;
    parser.accept(tokens);
    return mentions;
  }

  private static void admit(String sql, QueryBudget budget) {
    budget.check();
    if (sql.length() > MAX_CHARS) {
      throw Refusal.LIMIT_EXCEEDED.of("A statement may have at most " + MAX_CHARS + " characters");
    }
  }
}
