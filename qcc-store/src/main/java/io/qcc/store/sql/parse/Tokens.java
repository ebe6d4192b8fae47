package io.qcc.store.sql.parse;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The parser's cursor. It holds only the current token and the next, so a long statement takes no
 * memory but for its tree. Each token that is taken is checked, counted against the budget's time,
 * and added to the label.
 */
final class Tokens {
  final Label label = new Label();
  final Depth depth;

  /** Takes the places that a rename may have to rewrite, if anybody asks for them. */
  @Nullable List<Mention> mentions;

  private final String sql;
  private final Lexer lexer;
  private final QueryBudget budget;
  private Token current;
  private Token next;

  /** Where the last token that was taken ends. */
  private int takenEnd;

  Tokens(String sql, QueryBudget budget) {
    this.sql = sql;
    this.budget = budget;
    depth = new Depth(sql);
    lexer = new Lexer(sql);
    current = lexer.tokenAt(0);
    next = lexer.tokenAt(current.end());
  }

  /** Returns the token that is to be taken next. */
  Token current() {
    return current;
  }

  /** Returns the token after the current one. */
  Token next() {
    return next;
  }

  /** Returns the text from a token up to and with the last one that was taken. */
  String textFrom(Token first) {
    return sql.substring(first.start(), takenEnd);
  }

  /** Notes a mention that reaches from an offset to the end of the last token that was taken. */
  void mention(Mention.Kind kind, int start, @Nullable String qualifier, String name) {
    if (mentions != null) {
      mentions.add(new Mention(kind, start, takenEnd, qualifier, name));
    }
  }

  /** Looks further ahead. */
  Token after(Token token) {
    budget.tick();
    return lexer.tokenAt(token.end());
  }

  /** Returns the token after the parenthesis that closes the given one, or else the end. */
  Token afterParentheses(Token opening) {
    int open = 1;
    int offset = opening.end();
    while (open > 0 && lexer.scan(offset) != Token.Kind.END) {
      char first = sql.charAt(lexer.start());
      if (first == '(') {
        open++;
      } else if (first == ')') {
        open--;
      }
      offset = lexer.end();
      budget.tick();
    }
    return lexer.tokenAt(offset);
  }

  boolean at(String key) {
    return current.is(key);
  }

  boolean at(String key, String nextKey) {
    return current.is(key) && next.is(nextKey);
  }

  boolean at(Token.Kind kind) {
    return current.is(kind);
  }

  /** Whether the statement ends here. */
  boolean atEnd() {
    return at(Token.Kind.END) || at(";");
  }

  /** Takes the current token, which the label shows as it was written. */
  Token take() {
    return takeAs(current.text());
  }

  /** Takes the current token, which the label shows in upper case. */
  Token takeKeyword() {
    return takeAs(current.upperCase());
  }

  /** Takes the current token, which the label shows in the given spelling. */
  Token takeAs(String spelling) {
    Token taken = current;
    LexicalRules.check(sql, taken, next);
    if (taken.is("(")) {
      depth.nest(taken);
    } else if (taken.is(")")) {
      depth.unnest();
    }
    label.add(taken, spelling);
    takenEnd = taken.end();
    current = next;
    next = after(current);
    return taken;
  }

  /** Takes a keyword or a symbol if it comes next, and says whether it did. */
  boolean accept(String key) {
    boolean found = at(key);
    if (found) {
      takeKeyword();
    }
    return found;
  }

  /** Takes two keywords if both come next, and says whether it did. */
  boolean accept(String key, String nextKey) {
    return at(key, nextKey) && accept(key) && accept(nextKey);
  }

  /** Takes a keyword or a symbol, or throws. */
  void expect(String key) {
    if (!accept(key)) {
      throw expected(
          Character.isLetter(key.charAt(0)) ? key.toUpperCase(Locale.ROOT) : '"' + key + '"');
    }
  }

  /** Takes the parenthesis that ends a list, or throws. */
  void expectEndOfList() {
    if (!accept(")")) {
      throw expected("\",\" or \")\"");
    }
  }

  /** Refuses a feature by its name, if the keyword or symbol that starts it comes next. */
  void refuse(String key, String feature) {
    if (at(key)) {
      throw unsupported(feature);
    }
  }

  /** Refuses Oracle's {@code (+)}, if it comes next. */
  void refuseOuterJoinOperator() {
    if (at("(", "+") && after(next).is(")")) {
      throw unsupported(current, "The outer join operator (+)", "use LEFT JOIN");
    }
  }

  /** Returns the error for a current token that does not fit. It names a clause that it knows. */
  InvalidRequestException expected(String what) {
    return Keywords.startsUnsupportedClause(current)
        ? unsupported(current.upperCase())
        : Errors.expected(sql, what, current, false);
  }

  /** Returns the error for a current token that stands where a name could. */
  InvalidRequestException expectedName(String what) {
    return Errors.expected(sql, what, current, true);
  }

  InvalidRequestException unsupported(String feature) {
    return unsupported(current, feature);
  }

  InvalidRequestException unsupported(Token place, String feature) {
    return Errors.unsupported(sql, place.start(), feature);
  }

  InvalidRequestException unsupported(Expression place, String feature) {
    return Errors.unsupported(sql, place.offset(), feature);
  }

  InvalidRequestException unsupported(Token place, String feature, String advice) {
    return Errors.unsupported(sql, place.start(), feature, advice);
  }

  InvalidRequestException invalid(Token place, String reason) {
    return Errors.syntax(sql, place.start(), reason);
  }

  InvalidRequestException error(Token place, Refusal kind, String message) {
    return Errors.at(sql, place.start(), kind, message);
  }
}
