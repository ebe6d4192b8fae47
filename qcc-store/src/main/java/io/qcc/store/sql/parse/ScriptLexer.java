package io.qcc.store.sql.parse;

import java.util.Set;

/**
 * Tells what can be told of a script from its tokens alone: where its statements start and end, and
 * what kind each is. It refuses nothing, since that is left to the parser.
 */
public final class ScriptLexer {
  private static final Set<String> CHANGES = Set.of("insert", "update", "delete");

  private ScriptLexer() {}

  /** Skips blanks, comments and semicolons from an offset on, and returns the offset after them. */
  public static int startOfStatement(String script, int offset) {
    Lexer lexer = new Lexer(script);
    Token.Kind kind = lexer.scan(offset);
    while (isSemicolon(script, lexer, kind)) {
      kind = lexer.scan(lexer.end());
    }
    return lexer.start();
  }

  /**
   * Returns the offset of the next semicolon that is in no quote and no comment, or -1. Text that
   * is appended later cannot change an offset that has been found.
   */
  public static int endOfStatement(String script, int offset) {
    Lexer lexer = new Lexer(script);
    Token.Kind kind = lexer.scan(offset);
    while (kind != Token.Kind.END && !isSemicolon(script, lexer, kind)) {
      kind = lexer.scan(lexer.end());
    }
    return kind == Token.Kind.END ? -1 : lexer.start();
  }

  /**
   * Returns the word that says what a statement does, in lower case. That is its first word, or
   * "create table", or the INSERT, UPDATE or DELETE that follows a WITH clause.
   */
  public static String verbOf(String statement) {
    Lexer lexer = new Lexer(statement);
    Token first = lexer.tokenAt(startOfStatement(statement, 0));
    if (first.is("create") && lexer.tokenAt(first.end()).is("table")) {
      return "create table";
    }
    return first.is("with") ? verbAfterWith(lexer, first) : first.key();
  }

  /** Returns a name as a statement must write it, which is in quotes unless it is a plain word. */
  public static String spell(String name) {
    Token token = new Lexer(name).tokenAt(0);
    boolean plain = token.is(Token.Kind.WORD) && token.text().equals(name);
    return plain && Keywords.isName(token) && Character.isLetter(name.charAt(0))
        ? name
        : '"' + name.replace("\"", "\"\"") + '"';
  }

  /** The verb of a change comes right after the bracket that closes the last common table. */
  private static String verbAfterWith(Lexer lexer, Token with) {
    Token previous = with;
    while (!previous.is(Token.Kind.END)) {
      Token token = lexer.tokenAt(previous.end());
      if (previous.is(")") && CHANGES.contains(token.key())) {
        return token.key();
      }
      previous = token;
    }
    return with.key();
  }

  private static boolean isSemicolon(String script, Lexer lexer, Token.Kind kind) {
    return kind == Token.Kind.SYMBOL && script.charAt(lexer.start()) == ';';
  }
}
