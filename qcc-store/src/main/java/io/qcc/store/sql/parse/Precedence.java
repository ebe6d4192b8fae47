package io.qcc.store.sql.parse;

/** How tightly operators bind, from the loosest to the tightest. */
enum Precedence {
  /** Stands for a token that is no operator. */
  NONE,
  OR,
  AND,
  NOT,
  /** The comparisons, IS, BETWEEN, IN and LIKE. One cannot follow another. */
  TEST,
  /** Also {@code ||}, so {@code a || b + c} adds last. */
  SUM,
  PRODUCT,
  SIGN,
  CAST;

  /** Returns the precedence of a token that follows an operand. */
  static Precedence ofOperator(Token token) {
    return switch (token.key()) {
      case "or" -> OR;
      case "and", "&&" -> AND;
      case "=", "<>", "!=", "<", "<=", ">", ">=", "~", "!~" -> TEST;
      case "is", "isnull", "notnull", "not", "between", "in", "like", "ilike" -> TEST;
      case "+", "-", "||" -> SUM;
      case "*", "/", "%", "//", "div" -> PRODUCT;
      case "::" -> CAST;
      default -> NONE;
    };
  }

  boolean isTighterThan(Precedence other) {
    return compareTo(other) > 0;
  }
}
