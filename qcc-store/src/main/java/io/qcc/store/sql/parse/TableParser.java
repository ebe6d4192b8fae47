package io.qcc.store.sql.parse;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads one CREATE TABLE. An instance serves for one statement, and gathers its parts. */
final class TableParser {
  private static final String OTHER_CONSTRAINT =
      "A constraint other than PRIMARY KEY or REFERENCES";

  private static final Set<String> CONSTRAINT_STARTS =
      Keywords.setOf("check constraint foreign unique");

  private final Tokens tokens;
  private final NameParser names;
  private final TypeParser types;
  private final List<Schema.Field> columns = new ArrayList<>();
  private final List<Statement.CreateTable.ForeignKey> columnReferences = new ArrayList<>();
  private final List<Statement.CreateTable.ForeignKey> tableReferences = new ArrayList<>();
  private List<String> primaryKey = List.of();

  TableParser(Tokens tokens) {
    this.tokens = tokens;
    names = new NameParser(tokens);
    types = new TypeParser(tokens);
  }

  /** createTable: CREATE TABLE ifNotExists table ( element {, element} ), from after TABLE. */
  Statement createTable() {
    boolean ifNotExists = names.ifNotExists();
    String name = names.table();
    tokens.refuse("as", "CREATE TABLE AS");
    tokens.refuse("like", "CREATE TABLE LIKE");
    tokens.expect("(");
    do {
      element();
    } while (tokens.accept(","));
    tokens.expectEndOfList();
    tokens.refuse("as", "CREATE TABLE AS");
    if (tokens.at(Token.Kind.WORD)) {
      throw tokens.unsupported(
          "A list of TABLE OPTIONS, such as " + Errors.shown(tokens.current().upperCase()) + ",");
    }
    List<Statement.CreateTable.ForeignKey> references = new ArrayList<>(columnReferences);
    references.addAll(tableReferences);
    return new Statement.CreateTable(
        name, ifNotExists, List.copyOf(columns), primaryKey, List.copyOf(references));
  }

  /** element: name type {columnConstraint} | tableConstraint */
  private void element() {
    if (CONSTRAINT_STARTS.contains(tokens.current().key())
        || tokens.at("primary", "key")
        || tokens.at("key", "(")
        || tokens.at("index", "(")) {
      tableConstraint();
    } else {
      String column = names.name("the name of a column");
      columns.add(new Schema.Field(column, types.type()));
      columnConstraints(List.of(column));
    }
  }

  /** columnConstraint: [CONSTRAINT name] (NULL | [NOT NULL] PRIMARY KEY [NOT NULL] | references) */
  private void columnConstraints(List<String> column) {
    boolean isKey = false;
    boolean saysNull = false;
    while (tokens.at(Token.Kind.WORD)) {
      constraintName();
      Token first = tokens.current();
      if (tokens.accept("null")) {
        saysNull = true;
      } else if (tokens.at("references")) {
        columnReferences.add(references(column));
      } else {
        // A key is never null, so NOT NULL beside it asks for nothing more.
        tokens.accept("not", "null");
        takePrimaryKey(first);
        tokens.refuse("(", "A list of columns in one column's constraint");
        tokens.accept("not", "null");
        primaryKey = column;
        isKey = true;
      }
      if (isKey && saysNull) {
        throw tokens.unsupported(first, "NULL in a PRIMARY KEY");
      }
    }
  }

  /** tableConstraint: [CONSTRAINT name] (PRIMARY KEY names | FOREIGN KEY names references) */
  private void tableConstraint() {
    constraintName();
    if (tokens.accept("foreign", "key")) {
      tableReferences.add(references(columnNames()));
    } else {
      takePrimaryKey(tokens.current());
      primaryKey = columnNames();
      tokens.accept("not", "null");
    }
    if (tokens.at(Token.Kind.WORD)) {
      throw otherConstraint(tokens.current());
    }
  }

  /** QCC keeps no names of constraints. */
  private void constraintName() {
    if (tokens.accept("constraint")) {
      names.name("the name of a constraint");
    }
  }

  private void takePrimaryKey(Token first) {
    if (!tokens.accept("primary", "key")) {
      throw otherConstraint(first);
    } else if (!primaryKey.isEmpty()) {
      throw tokens.error(first, Refusal.INVALID_TABLE_DEFINITION, "A table has one PRIMARY KEY");
    }
  }

  /** references: REFERENCES table [names] [NOT ENFORCED] */
  private Statement.CreateTable.ForeignKey references(List<String> own) {
    tokens.expect("references");
    String parent = names.table();
    List<String> parentColumns = tokens.at("(") ? columnNames() : List.of();
    boolean enforced = !tokens.accept("not", "enforced");
    return new Statement.CreateTable.ForeignKey(own, parent, parentColumns, enforced);
  }

  /** names: ( name {, name} ) */
  private List<String> columnNames() {
    List<String> list = new ArrayList<>();
    tokens.expect("(");
    do {
      list.add(names.name("the name of a column"));
    } while (tokens.accept(","));
    if (!tokens.accept(")")) {
      throw tokens.expected("\",\" or \")\" after a column of the constraint");
    }
    return List.copyOf(list);
  }

  private InvalidRequestException otherConstraint(Token first) {
    return tokens.at("not", "enforced")
        ? tokens.unsupported("NOT ENFORCED, other than after REFERENCES,")
        : tokens.unsupported(first, OTHER_CONSTRAINT);
  }
}
