package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;

/** Reads CREATE TABLE. */
final class TableParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  TableParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /**
   * createTable: CREATE TABLE ifNotExists table ( element {, element} ), from after TABLE. An
   * element is a column or a tableConstraint.
   */
  Statement createTable() {
    boolean ifNotExists = names.ifNotExists();
    String name = names.table();
    if (tokens.at("as") || (tokens.at("(") && tokens.afterParentheses(tokens.current()).is("as"))) {
      return createTableAs(name, ifNotExists);
    }
    tokens.refuse("like", "CREATE TABLE LIKE");
    tokens.expect("(");
    ConstraintParser parser = new ConstraintParser(tokens, expressions);
    List<ColumnDefinition> columns = new ArrayList<>();
    List<ConstraintDefinition> constraints = new ArrayList<>();
    long keys = 0;
    do {
      Token first = tokens.current();
      List<ConstraintDefinition> added;
      if (parser.atTableConstraint()) {
        added = List.of(parser.tableConstraint());
        constraints.addAll(added);
      } else {
        ColumnDefinition column = ColumnParser.column(tokens, expressions);
        added = column.constraints();
        columns.add(column);
      }
      keys += added.stream().filter(ConstraintDefinition.PrimaryKey.class::isInstance).count();
      if (keys > 1) {
        throw tokens.error(first, Refusal.INVALID_TABLE_DEFINITION, "A table has one PRIMARY KEY");
      }
    } while (tokens.accept(","));
    tokens.expectEndOfList();
    if (tokens.at(Token.Kind.WORD)) {
      throw tokens.unsupported(
          "A list of TABLE OPTIONS, such as " + Errors.shown(tokens.current().upperCase()) + ",");
    }
    return new Statement.CreateTable(
        name, ifNotExists, List.copyOf(columns), List.copyOf(constraints));
  }

  /** createTableAs: [( name {, name} )] AS (select | ( select )) [WITH [NO] DATA] */
  private Statement createTableAs(String name, boolean ifNotExists) {
    List<String> columns = new ArrayList<>();
    if (tokens.accept("(")) {
      do {
        columns.add(names.name("the name of a column"));
      } while (tokens.accept(","));
      if (!tokens.accept(")")) {
        throw tokens.unsupported(
            tokens.current(),
            "A type or a constraint in CREATE TABLE AS",
            "use CAST in the query, and ALTER TABLE afterwards");
      }
    }
    tokens.expect("as");
    Select query = SelectParser.query(tokens, expressions);
    boolean withData = !tokens.accept("with", "no");
    if (!withData || tokens.accept("with")) {
      tokens.expect("data");
    }
    return new Statement.CreateTableAs(name, ifNotExists, List.copyOf(columns), query, withData);
  }
}
