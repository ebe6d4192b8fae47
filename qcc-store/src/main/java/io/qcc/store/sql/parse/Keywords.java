package io.qcc.store.sql.parse;

import java.util.Set;

/**
 * Says which words may be names. A word that a release has taken for a name must stay one, because
 * stored views and programs use it, so new syntax is told by its neighbours and is not added here.
 */
final class Keywords {
  /** These are names only in quotes, or after a dot. */
  private static final Set<String> RESERVED =
      setOf(
          "and as between distinct else except exists false fetch for from having ilike intersect"
              + " into is join like not null or prior select true union unique using when where"
              + " with");

  /** These may follow an expression or a table, so they are aliases only after AS. */
  private static final Set<String> CLAUSE_STARTS =
      setOf(
          "full limit minus natural offset on outer qualify returning semi set tablesample"
              + " window");

  /** These start clauses that no statement supports. */
  private static final Set<String> UNSUPPORTED_CLAUSES =
      setOf("except fetch into minus returning tablesample");

  /** These are the units that may follow the amount of an interval. */
  private static final Set<String> TIME_UNITS = setOf("year month day hour minute second");

  private Keywords() {}

  /** Returns the words of a text that has one space between each two. */
  static Set<String> setOf(String words) {
    return Set.of(words.split(" ", -1));
  }

  static boolean isName(Token token) {
    return token.is(Token.Kind.QUOTED_NAME)
        || (token.is(Token.Kind.WORD) && !RESERVED.contains(token.key()));
  }

  /** Whether a token is an alias though no AS comes before it. */
  static boolean isBareAlias(Token token, Token next) {
    if (token.is("group") || token.is("order")) {
      return !next.is("by");
    }
    return token.is(Token.Kind.STRING) || (isName(token) && !CLAUSE_STARTS.contains(token.key()));
  }

  static boolean startsUnsupportedClause(Token token) {
    return UNSUPPORTED_CLAUSES.contains(token.key());
  }

  static boolean isTimeUnit(Token token) {
    return TIME_UNITS.contains(token.key());
  }

  static boolean startsExpression(Token token) {
    return switch (token.key()) {
      case "(", "+", "-", "!", "not", "null", "true", "false", "exists" -> true;
      case "" -> !token.is(Token.Kind.END);
      default -> isName(token);
    };
  }
}
