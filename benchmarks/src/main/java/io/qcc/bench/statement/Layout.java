package io.qcc.bench.statement;

import java.util.List;

/** How the entries of one account are found in their order. Each has a database of its own. */
enum Layout {
  INDEX_BY_ID("id", List.of("create index by_id on entries (account, id)")),
  INDEX_BY_TIME("id", List.of("create index by_time on entries (account, posted)")),
  KEY("account, id", List.of());

  static final String ACCOUNTS = "create table accounts (id integer primary key, owner text)";

  private final String key;

  @SuppressWarnings("ImmutableEnumChecker") // it is from List.of
  private final List<String> indexes;

  Layout(String key, List<String> indexes) {
    this.key = key;
    this.indexes = indexes;
  }

  String table() {
    return "create table entries (id integer, account integer, amount integer, posted integer,"
        + " memo text, primary key ("
        + key
        + "))";
  }

  List<String> indexes() {
    return indexes;
  }
}
