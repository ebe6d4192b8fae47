package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads INSERT, UPDATE and DELETE, each from after its first word. */
final class ChangeParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;

  ChangeParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /**
   * insert: INSERT [INTO] table [alias] (DEFAULT VALUES | [columns] ((VALUES | VALUE) row {, row} |
   * select))
   */
  Statement insert() {
    refuseModifier("INSERT");
    tokens.accept("into");
    String name = names.table();
    TableName table = new TableName(name, atRows() ? null : names.alias());
    tokens.refuseSubquery();
    List<Expression.ColumnName> columns = tokens.at("(") ? names.columns() : List.of();
    tokens.refuse("overriding", "OVERRIDING");
    tokens.refuse("set", "INSERT with SET");
    Statement insert;
    if (columns.isEmpty() && tokens.accept("default", "values")) {
      insert = new Statement.InsertValues(table, columns, List.of());
    } else if (tokens.accept("values") || tokens.accept("value")) {
      insert = new Statement.InsertValues(table, columns, rows());
    } else if (SelectParser.startsSelect(tokens.current()) || tokens.at("(") || tokens.at("with")) {
      insert = new Statement.InsertSelect(table, columns, SelectParser.query(tokens, expressions));
    } else {
      throw tokens.expected("VALUES or SELECT");
    }
    tokens.refuse("on", "ON CONFLICT or ON DUPLICATE KEY");
    return insert;
  }

  /** update: UPDATE table [alias] SET assignment {, assignment} [WHERE expression] */
  Statement update() {
    refuseModifier("UPDATE");
    TableName table = new TableName(names.table(), names.alias());
    refuseOtherTables("UPDATE");
    tokens.expect("set");
    List<Statement.Update.Assignment> assignments = new ArrayList<>();
    do {
      addAssignment(assignments);
    } while (tokens.accept(","));
    refuseOtherTables("UPDATE");
    return new Statement.Update(table, List.copyOf(assignments), where("UPDATE"));
  }

  /** delete: DELETE [FROM] table [alias] [WHERE expression] */
  Statement delete() {
    refuseModifier("DELETE");
    tokens.accept("from");
    TableName table = new TableName(names.table(), names.alias());
    refuseOtherTables("DELETE");
    return new Statement.Delete(table, where("DELETE"));
  }

  /** Whether the word after INSERT's table starts its rows, and so is no alias. */
  private boolean atRows() {
    return tokens.at("values")
        || tokens.at("value")
        || tokens.at("default", "values")
        || SelectParser.startsSelect(tokens.current());
  }

  private List<List<Expression>> rows() {
    List<List<Expression>> rows = new ArrayList<>();
    do {
      rows.add(expressions.row());
    } while (tokens.accept(","));
    refuseOrderAndLimit("VALUES");
    return List.copyOf(rows);
  }

  /** assignment: column = expression | columns = list */
  private void addAssignment(List<Statement.Update.Assignment> assignments) {
    boolean isList = tokens.at("(");
    List<Expression.ColumnName> columns = isList ? names.columns() : List.of(names.column());
    tokens.expect("=");
    Token first = tokens.current();
    List<Expression> values = isList ? expressions.list() : List.of(expressions.expression());
    if (values.size() != columns.size()) {
      throw tokens.error(
          first,
          Refusal.SYNTAX_ERROR,
          "There are " + values.size() + " values for " + columns.size() + " columns");
    }
    for (int i = 0; i < columns.size(); i++) {
      assignments.add(new Statement.Update.Assignment(columns.get(i), values.get(i)));
    }
  }

  private @Nullable Expression where(String verb) {
    Expression where = tokens.accept("where") ? expressions.expression() : null;
    refuseOrderAndLimit(verb);
    return where;
  }

  private void refuseModifier(String verb) {
    if (tokens.at("or")) {
      throw tokens.unsupported(verb + " OR " + Errors.shown(tokens.next().upperCase()));
    } else if (tokens.at("ignore") && !tokens.next().is("set")) {
      throw tokens.unsupported(verb + " IGNORE");
    }
  }

  private void refuseOtherTables(String verb) {
    if (tokens.at(",") || tokens.at("join") || tokens.at("from") || tokens.at("using")) {
      throw tokens.unsupported(verb + " with more than one table");
    }
  }

  private void refuseOrderAndLimit(String verb) {
    if (tokens.at("order") || tokens.at("limit")) {
      throw tokens.unsupported(verb + (tokens.at("order") ? " with ORDER BY" : " with LIMIT"));
    }
  }
}
