package io.qcc.store.sql.nested;

import java.util.List;
import java.util.stream.Stream;

/**
 * What an expression may name.
 *
 * @param own the columns of its own query, or the keys of its groups
 * @param outer the columns of the queries around that
 * @param depth how many more queries may be nested
 */
record Scope(List<Column> own, List<Column> outer, int depth) {
  record Column(String sql, Kind kind) {}

  static Scope empty(int depth) {
    return new Scope(List.of(), List.of(), depth);
  }

  static List<Column> concat(List<Column> first, List<Column> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  static List<String> named(List<Column> columns, Kind kind) {
    return columns.stream().filter(each -> kind.includes(each.kind)).map(Column::sql).toList();
  }

  Scope with(List<Column> columns) {
    return new Scope(columns, outer, depth);
  }

  /** Returns the scope in which a subquery starts. */
  Scope inside() {
    return new Scope(List.of(), concat(own, outer), depth - 1);
  }

  /** Returns the scope of a query in FROM, which cannot name the tables beside it. */
  Scope below() {
    return new Scope(List.of(), outer, depth - 1);
  }

  Scope uncorrelated() {
    return new Scope(own, List.of(), depth);
  }

  Scope withoutSubqueries() {
    return new Scope(own, outer, 0);
  }
}
