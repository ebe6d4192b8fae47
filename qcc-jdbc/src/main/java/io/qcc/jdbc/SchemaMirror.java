package io.qcc.jdbc;

import io.qcc.jdbc.remote.RemoteStore;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Copies the names and types of a cluster's columns to empty tables of a local store, which can
 * then tell the types of a statement's parameters and results. A view is copied as a table.
 */
final class SchemaMirror {
  private final Store local;
  private final RemoteStore remote;

  SchemaMirror(Store local, RemoteStore remote) {
    this.local = local;
    this.remote = remote;
  }

  /** Returns a test that passes every table that some statements may name. */
  static Predicate<String> namedIn(List<String> statements) {
    String text = String.join("\n", statements).toLowerCase(Locale.ROOT);
    return name -> text.contains(name.replace("\"", "\"\"").toLowerCase(Locale.ROOT));
  }

  /** Replaces the copies of the tables whose names pass. */
  void refresh(Predicate<String> names, RemoteWait wait) throws SQLException {
    local.tables().stream().map(Table::name).filter(names).toList().forEach(local::dropTable);
    for (List<@Nullable Object> table : wait.forRead(remote.query("show tables"))) {
      String name = String.valueOf(table.get(0));
      if (names.test(name)) {
        copy(name, wait);
      }
    }
  }

  private void copy(String name, RemoteWait wait) throws SQLException {
    StringJoiner create = new StringJoiner(", ", "create table " + quoted(name) + " (", ")");
    try {
      for (List<@Nullable Object> column : wait.forRead(remote.query("describe " + quoted(name)))) {
        create.add(quoted(String.valueOf(column.get(0))) + " " + column.get(1));
      }
    } catch (SQLException e) {
      if (e.getSQLState().startsWith("42")) {
        return; // It has been dropped meanwhile, or is a view that is no longer valid.
      }
      throw e;
    }
    local.execute(create.toString()).close();
  }

  private static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }
}
