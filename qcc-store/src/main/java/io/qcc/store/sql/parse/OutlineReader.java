package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sql.syntax.DefinitionOutline;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Statement;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Finds the kind and the tables of a stored index or view from its tokens, so it also reads those
 * that the parser refuses. It throws for no text.
 */
final class OutlineReader {
  /** After one of these, a comma no longer comes before a table. */
  private static final Set<String> ENDS_OF_FROM = Keywords.setOf("where having");

  private final String sql;
  private final Lexer lexer;
  private final Set<String> tables = new LinkedHashSet<>();
  private Token token;

  OutlineReader(String sql) {
    this.sql = sql;
    lexer = new Lexer(sql);
    token = lexer.tokenAt(0);
  }

  DefinitionOutline read() {
    boolean isMaterialized = false;
    while (!token.is(Token.Kind.END) && !token.is("index") && !token.is("view")) {
      isMaterialized |= advance().is("materialized");
    }
    if (token.is("view") && !isMaterialized) {
      return new DefinitionOutline(Statement.ObjectKind.VIEW, namesInPlainView());
    }
    boolean isIndex = token.is("index");
    if (isIndex) {
      readIndex();
    } else {
      readView();
    }
    return new DefinitionOutline(
        isIndex ? Statement.ObjectKind.INDEX : Statement.ObjectKind.MATERIALIZED_VIEW,
        List.copyOf(tables));
  }

  /** A plain view's tables may be at any depth, where only the parser can find them. */
  private List<String> namesInPlainView() {
    try {
      Parser.mentionsInStatement(sql).stream()
          .filter(mention -> mention.kind() == Mention.Kind.TABLE)
          .skip(1) // The first is the view's own name.
          .forEach(mention -> tables.add(mention.name()));
    } catch (InvalidRequestException refused) {
      readView();
    }
    return List.copyOf(tables);
  }

  private void readIndex() {
    while (!token.is(Token.Kind.END) && !token.is("on")) {
      advance();
    }
    advance();
    addTable();
  }

  /** A FROM in parentheses, or after DISTINCT or a dot, is part of an expression. */
  private void readView() {
    int parentheses = 0;
    boolean inFrom = false;
    while (!token.is(Token.Kind.END)) {
      Token passed = advance();
      if (passed.is("(") || passed.is(")")) {
        parentheses += passed.is("(") ? 1 : -1;
      } else if (passed.is(".") || (passed.is("distinct") && token.is("from"))) {
        advance();
      } else if (parentheses == 0) {
        inFrom = passed.is("from") || (inFrom && !endsFrom(passed));
        if (inFrom && comesBeforeTable(passed)) {
          addTable();
        }
      }
    }
  }

  private boolean endsFrom(Token passed) {
    return ENDS_OF_FROM.contains(passed.key())
        || ((passed.is("group") || passed.is("order")) && token.is("by"));
  }

  private static boolean comesBeforeTable(Token passed) {
    return passed.is("from") || passed.is("join") || passed.is(",");
  }

  /** It leaves out a schema before the name, and a database link after it. */
  private void addTable() {
    while (token.is(Token.Kind.WORD)
        || token.is(Token.Kind.QUOTED_NAME)
        || token.is(Token.Kind.STRING)) {
      Token name = advance();
      if (!token.is(".")) {
        int link = name.is(Token.Kind.WORD) ? name.text().indexOf('@') : -1;
        tables.add(link > 0 ? name.text().substring(0, link) : name.value());
        return;
      }
      advance();
    }
  }

  /** Returns the token that it passes. */
  private Token advance() {
    Token passed = token;
    token = lexer.tokenAt(passed.end());
    return passed;
  }
}
