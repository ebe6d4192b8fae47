package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.CommonTable;
import io.qcc.store.sql.syntax.Statement;
import java.util.List;
import java.util.Set;

/** Tells a statement by its first word, and reads the short ones itself. */
final class StatementParser {
  /** The first words of statements that other databases have. */
  private static final Set<String> UNSUPPORTED_VERBS =
      Keywords.setOf(
          "analyze begin call comment commit copy declare exec execute from grant lock merge"
              + " pragma refresh release rename replace reset revoke rollback savepoint set start"
              + " summarize table truncate upsert use vacuum");

  private final Tokens tokens;
  private final ExpressionParser expressions;

  StatementParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  /** text: {;} statement {;} */
  Statement onlyStatement() {
    skipSemicolons();
    if (tokens.at(Token.Kind.END)) {
      throw tokens.invalid(tokens.current(), "expected one statement, but found none");
    }
    Statement statement = statement();
    if (!tokens.atEnd()) {
      throw tokens.expected("the end of the statement");
    }
    skipSemicolons();
    if (!tokens.at(Token.Kind.END)) {
      throw tokens.invalid(tokens.current(), "expected one statement, but found more after it");
    }
    return statement;
  }

  private Statement statement() {
    Token first = tokens.current();
    if (startsQuery(first) || atChange()) {
      return queryOrChange();
    } else if (UNSUPPORTED_VERBS.contains(first.key())) {
      throw tokens.unsupported(first.upperCase());
    } else if (tokens.accept("create")) {
      return new DefinitionParser(tokens, expressions).create();
    } else if (tokens.accept("drop")) {
      return new DefinitionParser(tokens, expressions).drop();
    } else if (tokens.accept("alter")) {
      return new AlterParser(tokens, expressions).alter();
    } else if (tokens.accept("explain")) {
      return explain();
    } else if (tokens.accept("show")) {
      return show();
    } else if (tokens.accept("describe") || tokens.accept("desc")) {
      return new Statement.Describe(new NameParser(tokens).table());
    }
    throw tokens.expected("a statement, such as SELECT");
  }

  /** queryOrChange: query | [with] (insert | update | delete) */
  private Statement queryOrChange() {
    QueryParser queries = new QueryParser(tokens, expressions, true);
    List<CommonTable> with = queries.with();
    if (tokens.accept("insert")) {
      return new ChangeParser(tokens, expressions, with).insert();
    } else if (tokens.accept("update")) {
      return new ChangeParser(tokens, expressions, with).update();
    } else if (tokens.accept("delete")) {
      return new ChangeParser(tokens, expressions, with).delete();
    }
    return queries.queryAfter(with);
  }

  private boolean atChange() {
    return tokens.at("insert") || tokens.at("update") || tokens.at("delete");
  }

  private static boolean startsQuery(Token first) {
    return SelectParser.startsSelect(first)
        || first.is("(")
        || first.is("with")
        || first.is("values");
  }

  /** explain: EXPLAIN (queryOrChange | ANALYZE query) */
  private Statement explain() {
    Token first = tokens.current();
    boolean analyze = tokens.accept("analyze");
    if (tokens.at(Token.Kind.WORD) && !startsQuery(tokens.current()) && !atChange()) {
      throw tokens.unsupported("EXPLAIN " + Errors.shown(tokens.current().upperCase()));
    }
    Statement statement = queryOrChange();
    if (analyze && statement instanceof Statement.Change) {
      throw tokens.unsupported(first, "EXPLAIN ANALYZE of a change");
    }
    return new Statement.Explain(statement, analyze);
  }

  /** show: SHOW TABLES | SHOW COLUMNS FROM table */
  private Statement show() {
    if (tokens.accept("columns", "from")) {
      return new Statement.Describe(new NameParser(tokens).table());
    } else if (tokens.accept("tables") && tokens.atEnd()) {
      return new Statement.ShowTables();
    }
    throw tokens.unsupported("A SHOW other than SHOW TABLES or SHOW COLUMNS FROM");
  }

  private void skipSemicolons() {
    while (tokens.at(";")) {
      tokens.take();
    }
  }
}
