package io.qcc.store.sql.parse;

import java.util.Optional;
import java.util.Set;

/** The statements that start and end a transaction. A client's session runs them itself. */
public enum TransactionControl {
  BEGIN,
  COMMIT,
  ROLLBACK;

  private static final Set<String> NOISE_WORDS = Set.of("transaction", "work");

  /**
   * Returns what a text is, if it is one of these: BEGIN, COMMIT, END or ROLLBACK with an optional
   * TRANSACTION or WORK, or START TRANSACTION. Anything else is left for the parser to judge.
   */
  public static Optional<TransactionControl> of(String sql) {
    Lexer lexer = new Lexer(sql);
    Token verb = afterSemicolons(lexer, lexer.tokenAt(0));
    Optional<TransactionControl> control = ofVerb(verb.key());
    if (control.isEmpty()) {
      return control;
    }
    Token next = lexer.tokenAt(verb.end());
    if (verb.is("start") && !next.is("transaction")) {
      return Optional.empty();
    }
    Token rest = NOISE_WORDS.contains(next.key()) ? lexer.tokenAt(next.end()) : next;
    Token last = afterSemicolons(lexer, rest);
    if (rest.is(Token.Kind.WORD)) {
      throw Errors.unsupported(
          sql,
          rest.start(),
          verb.upperCase() + " with " + Errors.shown(rest.upperCase()),
          "write BEGIN, COMMIT or ROLLBACK by itself; every transaction is serializable");
    }
    return last.is(Token.Kind.END) ? control : Optional.empty();
  }

  private static Optional<TransactionControl> ofVerb(String verb) {
    return switch (verb) {
      case "begin", "start" -> Optional.of(BEGIN);
      case "commit", "end" -> Optional.of(COMMIT);
      case "rollback" -> Optional.of(ROLLBACK);
      default -> Optional.empty();
    };
  }

  private static Token afterSemicolons(Lexer lexer, Token first) {
    Token token = first;
    while (token.is(";")) {
      token = lexer.tokenAt(token.end());
    }
    return token;
  }
}
