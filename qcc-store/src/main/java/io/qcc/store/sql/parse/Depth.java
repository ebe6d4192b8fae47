package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sqlstate.Refusal;

/**
 * Bounds how deep a statement goes, so that neither the parser nor a later walk of the tree needs
 * much stack.
 *
 * <p>Each node of an expression is one level, counted from 1 at the root. A chain of AND or OR is
 * one node, and the NOT of a test such as NOT IN is counted with its test. An operator is found
 * only after its left operand has been read, and then pushes all of that operand one level down. So
 * it is not enough to count the parser's recursion: {@code a + b + c} is read in a loop.
 */
final class Depth {
  static final int MAX_NESTING = 32;
  private static final int MAX_LEVELS = 200;

  private final String sql;

  /** The parentheses and CASEs that are open. */
  private int nesting;

  /** The level of the expression that is being read. */
  private int level;

  /** The level of the lowest node in what has been read of that expression. */
  private int lowest;

  Depth(String sql) {
    this.sql = sql;
  }

  /** Call at a parenthesis or a CASE. */
  void nest(Token opening) {
    if (++nesting > MAX_NESTING) {
      throw tooDeep(opening, "Parentheses and CASE may nest at most " + MAX_NESTING + " deep");
    }
  }

  void unnest() {
    nesting--;
  }

  /** Call before an expression. Returns what {@link #leave} must be given after it. */
  int enter(Token first) {
    int lowestOutside = lowest;
    lowest = level++;
    pushDown(first);
    return lowestOutside;
  }

  void leave(int lowestOutside) {
    level--;
    lowest = Math.max(lowest, lowestOutside);
  }

  /**
   * Call before a query, which takes no level itself. A set operator in it pushes down all that
   * comes before. Returns what {@link #leaveQuery} must be given.
   */
  int enterQuery() {
    int lowestOutside = lowest;
    lowest = level;
    return lowestOutside;
  }

  void leaveQuery(int lowestOutside) {
    lowest = Math.max(lowest, lowestOutside);
  }

  /** Parentheses leave no node, so the expression in them takes the level that they stand at. */
  void enterParentheses() {
    level--;
  }

  void leaveParentheses() {
    level++;
  }

  /** Call at an operator that takes all that has been read of the expression for its operand. */
  void pushDown(Token operator) {
    if (++lowest > MAX_LEVELS) {
      throw tooDeep(operator, "An expression may be at most " + MAX_LEVELS + " operators deep");
    }
  }

  private InvalidRequestException tooDeep(Token token, String message) {
    return Errors.at(sql, token.start(), Refusal.TOO_COMPLEX, message);
  }
}
