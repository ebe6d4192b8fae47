package io.qcc.bench.statement;

import io.qcc.bench.peer.Sqlite;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The entries in SQLite, clustered by their key. Each query is prepared once. */
final class SqliteBank implements Bank {
  private final Sqlite database;
  private final PreparedStatement insert;
  private final Connection reader;
  private final Map<String, PreparedStatement> queries = new HashMap<>();

  SqliteBank(Path folder, Layout layout) throws SQLException {
    this.database = new Sqlite(folder);
    // A key of one integer is the row id already.
    database.execute(layout.table() + (layout == Layout.KEY ? " without rowid" : ""));
    this.insert = database.prepare("insert into entries values (?, ?, ?, ?, ?)");
    this.reader = database.newReader();
  }

  @Override
  public void execute(String sql) {
    database.execute(sql);
  }

  @Override
  public void post(List<Entry> entries) {
    database.commit(
        () -> {
          for (Entry e : entries) {
            Sqlite.bind(insert, e.id(), e.account(), e.amount(), e.posted(), e.memo()).addBatch();
          }
          return insert.executeBatch();
        });
  }

  @Override
  public List<Entry> query(String sql, Object[] parameters) throws SQLException {
    PreparedStatement query = queries.get(sql);
    if (query == null) {
      query = reader.prepareStatement(sql);
      queries.put(sql, query);
    }
    List<Entry> entries = new ArrayList<>(Page.SIZE);
    try (ResultSet row = Sqlite.bind(query, parameters).executeQuery()) {
      while (row.next()) {
        entries.add(
            new Entry(
                row.getLong(1), row.getLong(2), row.getLong(3), row.getLong(4), row.getString(5)));
      }
    }
    return entries;
  }

  @Override
  public void close() throws SQLException {
    try (database) {
      reader.close();
    }
  }
}
