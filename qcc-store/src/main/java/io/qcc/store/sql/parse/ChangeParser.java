package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.CommonTable;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.OnConflict;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads INSERT, UPDATE and DELETE, each from after its first word. */
final class ChangeParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final NameParser names;
  private final List<CommonTable> with;

  ChangeParser(Tokens tokens, ExpressionParser expressions, List<CommonTable> with) {
    this.with = with;
    this.tokens = tokens;
    this.expressions = expressions;
    names = new NameParser(tokens);
  }

  /**
   * insert: INSERT [INTO] table [alias] (DEFAULT VALUES | [columns] ((VALUES | VALUE) row {, row} |
   * select)) [onConflict] [returning]
   */
  Statement insert() {
    refuseModifier("INSERT");
    tokens.accept("into");
    String name = names.table();
    TableName table = new TableName(name, atRows() ? null : names.alias());
    List<Expression.ColumnName> columns =
        tokens.at("(") && !QueryParser.atSubquery(tokens) ? names.columns() : List.of();
    tokens.refuse("overriding", "OVERRIDING");
    tokens.refuse("set", "INSERT with SET");
    if (columns.isEmpty() && tokens.accept("default", "values")) {
      return new Statement.InsertValues(with, table, columns, List.of(), onConflict(), returning());
    } else if (tokens.accept("values") || tokens.accept("value")) {
      return new Statement.InsertValues(with, table, columns, rows(), onConflict(), returning());
    } else if (SelectParser.startsSelect(tokens.current()) || tokens.at("(") || tokens.at("with")) {
      Select query = SelectParser.lockingQuery(tokens, expressions);
      return new Statement.InsertSelect(with, table, columns, query, onConflict(), returning());
    }
    throw tokens.expected("VALUES or SELECT");
  }

  /** update: UPDATE table [alias] assignments [WHERE expression] [returning] */
  Statement update() {
    refuseModifier("UPDATE");
    TableName table = new TableName(names.table(), names.alias());
    refuseOtherTables("UPDATE");
    List<Statement.Update.Assignment> assignments = assignments();
    refuseOtherTables("UPDATE");
    Expression where = where();
    refuseOrderAndLimit("UPDATE");
    return new Statement.Update(with, table, assignments, where, returning());
  }

  /**
   * delete: DELETE [FROM] table [alias] [WHERE expression] [[orderBy] LIMIT expression] [returning]
   */
  Statement delete() {
    refuseModifier("DELETE");
    tokens.accept("from");
    TableName table = new TableName(names.table(), names.alias());
    refuseOtherTables("DELETE");
    Expression where = where();
    Token first = tokens.current();
    List<Select.SortKey> orderBy =
        tokens.at("order") ? SelectParser.sortKeys(tokens, expressions) : List.of();
    Expression limit = tokens.accept("limit") ? expressions.expression() : null;
    if (limit == null && !orderBy.isEmpty()) {
      throw tokens.unsupported(first, "DELETE with ORDER BY and no LIMIT");
    } else if (tokens.at("offset") || (limit != null && tokens.at(","))) {
      throw tokens.unsupported("DELETE with OFFSET");
    }
    return new Statement.Delete(with, table, where, orderBy, limit, returning());
  }

  /**
   * onConflict: ON CONFLICT [columns | ON CONSTRAINT name] DO (NOTHING | UPDATE assignments [WHERE
   * expression])
   */
  private @Nullable OnConflict onConflict() {
    if (tokens.at("on", "duplicate")) {
      throw tokens.unsupported(tokens.current(), "ON DUPLICATE KEY", "use ON CONFLICT");
    } else if (!tokens.accept("on")) {
      return null;
    }
    tokens.expect("conflict");
    String constraint =
        tokens.accept("on", "constraint") ? names.name("the name of a constraint") : null;
    List<Expression.ColumnName> columns =
        constraint == null && tokens.at("(") ? names.columns() : List.of();
    tokens.refuse("where", "A WHERE before DO");
    tokens.expect("do");
    if (tokens.accept("nothing")) {
      return new OnConflict(columns, constraint, List.of(), null);
    } else if (!tokens.at("update")) {
      throw tokens.expected("NOTHING or UPDATE");
    } else if (constraint == null && columns.isEmpty()) {
      throw tokens.invalid(
          tokens.current(), "DO UPDATE needs columns or a constraint after ON CONFLICT");
    }
    tokens.take();
    return new OnConflict(columns, constraint, assignments(), where());
  }

  /** returning: RETURNING item {, item} */
  private List<Select.Item> returning() {
    return tokens.accept("returning") ? SelectParser.items(tokens, expressions) : List.of();
  }

  /** assignments: SET assignment {, assignment} */
  private List<Statement.Update.Assignment> assignments() {
    tokens.expect("set");
    List<Statement.Update.Assignment> assignments = new ArrayList<>();
    do {
      addAssignment(assignments);
    } while (tokens.accept(","));
    return List.copyOf(assignments);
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

  /** assignment: column = expression | columns = (list | subquery) */
  private void addAssignment(List<Statement.Update.Assignment> assignments) {
    boolean isList = tokens.at("(");
    List<Expression.ColumnName> columns = isList ? names.columns() : List.of(names.column());
    tokens.expect("=");
    Token first = tokens.current();
    List<Expression> values =
        isList ? valuesFor(columns.size()) : List.of(expressions.expression());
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

  private List<Expression> valuesFor(int width) {
    if (!QueryParser.atSubquery(tokens)) {
      return expressions.list();
    }
    int offset = tokens.current().start();
    Select query = expressions.subquery();
    return IntStream.range(0, width)
        .<Expression>mapToObj(column -> new Expression.Subquery(offset, query, column, width))
        .toList();
  }

  private @Nullable Expression where() {
    return tokens.accept("where") ? expressions.expression() : null;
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
