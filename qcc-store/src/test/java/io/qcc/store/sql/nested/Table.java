package io.qcc.store.sql.nested;

import io.qcc.store.sql.nested.Scope.Column;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A table, a view or a named query, as far as a random query must know it. */
record Table(String name, List<Column> columns) {
  private static final List<Column> COLUMNS =
      List.of(
          new Column("id", Kind.KEY),
          new Column("k", Kind.KEY),
          new Column("a", Kind.INTEGER),
          new Column("b", Kind.INTEGER),
          new Column("m", Kind.NUMBER),
          new Column("f", Kind.NUMBER),
          new Column("s", Kind.STRING),
          new Column("d", Kind.DATE),
          new Column("p", Kind.BOOLEAN));

  static final Table KEYED = new Table("t", COLUMNS);
  static final Table HEAP = new Table("u", COLUMNS);
  static final Table EMPTY = new Table("e", COLUMNS);

  /** Each is listed as often as it should be chosen. */
  static final List<Table> STORED =
      List.of(KEYED, KEYED, KEYED, KEYED, HEAP, HEAP, HEAP, HEAP, HEAP, EMPTY);

  static Table of(String name, List<Kind> kinds) {
    return new Table(
        name,
        IntStream.range(0, kinds.size()).mapToObj(i -> new Column("c" + i, kinds.get(i))).toList());
  }

  List<Kind> kinds() {
    return columns.stream().map(Column::kind).toList();
  }

  String heading() {
    return columns.stream().map(Column::sql).collect(Collectors.joining(", ", name + " (", ")"));
  }

  List<Column> columnsAs(String alias) {
    return columns.stream().map(each -> new Column(alias + "." + each.sql(), each.kind())).toList();
  }
}
