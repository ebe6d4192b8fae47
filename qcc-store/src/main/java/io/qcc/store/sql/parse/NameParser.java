package io.qcc.store.sql.parse;

import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Mention;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the names of tables, columns and aliases, and refuses whatever else is written on them. */
final class NameParser {
  private static final String SCHEMA = "A SCHEMA before a table's name";

  private final Tokens tokens;

  NameParser(Tokens tokens) {
    this.tokens = tokens;
  }

  /** name: word | "quoted" | `quoted`. The argument says in an error what was expected. */
  String name(String what) {
    if (!Keywords.isName(tokens.current())) {
      throw tokens.expectedName(what);
    }
    return tokens.take().value();
  }

  /** table: name | string. It also serves for a view, and for an index that is dropped. */
  String table() {
    refuseLink(tokens.current());
    int offset = tokens.current().start();
    String name = nameOrString("the name of a table");
    tokens.mention(Mention.Kind.TABLE, offset, null, name);
    tokens.refuse(".", SCHEMA);
    return name;
  }

  /** column: [name .] name. After the dot, even a reserved word is a name. */
  Expression.ColumnName column() {
    int offset = tokens.current().start();
    String table = tokens.next().is(".") ? qualifier() : null;
    String name =
        table != null && tokens.at(Token.Kind.WORD)
            ? tokens.take().value()
            : name("the name of a column");
    tokens.refuse(".", SCHEMA);
    tokens.refuse("[", "A subscript");
    tokens.mention(Mention.Kind.COLUMN, offset, table, name);
    return new Expression.ColumnName(offset, table, name);
  }

  /** qualifier: name . */
  String qualifier() {
    refuseLink(tokens.current());
    String table = name("the name of a table");
    tokens.expect(".");
    return table;
  }

  /** columns: ( column {, column} ) */
  List<Expression.ColumnName> columns() {
    List<Expression.ColumnName> columns = new ArrayList<>();
    tokens.expect("(");
    do {
      columns.add(column());
    } while (tokens.accept(","));
    tokens.expectEndOfList();
    return List.copyOf(columns);
  }

  /** newNames: [( name {, name} )] */
  List<String> newNames() {
    List<String> names = new ArrayList<>();
    if (tokens.accept("(")) {
      do {
        names.add(name("the name of a column"));
      } while (tokens.accept(","));
      tokens.expectEndOfList();
    }
    return List.copyOf(names);
  }

  boolean atAlias() {
    return tokens.at("as") || Keywords.isBareAlias(tokens.current(), tokens.next());
  }

  /** alias: [AS] (name | string). Returns null if there is none. */
  @Nullable String alias() {
    if (!atAlias()) {
      return null;
    }
    tokens.accept("as");
    return nameOrString("an alias");
  }

  /** Refuses the list of names that other databases take after an alias. */
  void refuseColumnAliases() {
    tokens.refuse("(", "A list of columns after an ALIAS");
  }

  /** ifNotExists: [IF NOT EXISTS] */
  boolean ifNotExists() {
    boolean found = tokens.accept("if", "not");
    if (found) {
      tokens.expect("exists");
    }
    return found;
  }

  private String nameOrString(String what) {
    return tokens.at(Token.Kind.STRING) ? tokens.take().value() : name(what);
  }

  private void refuseLink(Token table) {
    if (table.key().indexOf('@') > 0) {
      throw tokens.unsupported(table, "A database link");
    }
  }
}
