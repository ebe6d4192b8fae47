package io.qcc.bench.statement;

import static java.util.Objects.requireNonNull;

import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The entries in a durable store, with its default settings. */
final class QccBank implements Bank {
  private final Store store;
  private final Layout layout;
  private final Table table;
  private final Column account;
  private final Column amount;
  private final Column posted;
  private final Column memo;

  QccBank(Path folder, Layout layout) throws IOException {
    this.store = Store.open(folder);
    this.layout = layout;
    store.execute(layout.table());
    this.table = store.table("entries");
    this.account = table.column("account");
    this.amount = table.column("amount");
    this.posted = table.column("posted");
    this.memo = table.column("memo");
  }

  @Override
  public void execute(String sql) {
    store.execute(sql).close();
  }

  @Override
  public void post(List<Entry> entries) {
    Rows rows = Rows.create();
    entries.forEach(entry -> rows.write(table, keyOf(entry)));
    store.run(
        rows,
        txn -> {
          for (Entry entry : entries) {
            Row row = txn.insert(table, keyOf(entry));
            if (layout != Layout.KEY) {
              row.setLong(account, entry.account());
            }
            row.setLong(amount, entry.amount()).setLong(posted, entry.posted());
            row.set(memo, entry.memo());
          }
        });
  }

  @Override
  public List<Entry> query(String sql, Object[] parameters) {
    List<Entry> entries = new ArrayList<>(Page.SIZE);
    try (Result result = store.execute(sql, parameters)) {
      for (List<@Nullable Object> row : result) {
        String text = (String) requireNonNull(row.get(4));
        entries.add(
            new Entry(number(row, 0), number(row, 1), number(row, 2), number(row, 3), text));
      }
    }
    return entries;
  }

  @Override
  public void close() {
    store.close();
  }

  private Object keyOf(Entry entry) {
    return layout == Layout.KEY ? List.of(entry.account(), entry.id()) : entry.id();
  }

  private static long number(List<@Nullable Object> row, int column) {
    return (Long) requireNonNull(row.get(column));
  }
}
