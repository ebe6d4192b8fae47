package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.LoopContender;
import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.List;

/** A small statement or transaction beside a large catalog, against the same with none. */
final class CatalogSuite {
  private CatalogSuite() {}

  static List<Comparison> comparisons() {
    return List.of(
        beside("tables", 4000, "create table t# (id int primary key)", true),
        beside("indexes", 1000, "create index i# on other (n)", true),
        beside("references", 1000, "create table t# (id int references other)", false));
  }

  private static Comparison beside(String what, int count, String template, boolean queries) {
    return new Comparison(
            "catalog-" + what,
            (queries ? "a query" : "a transaction") + " on one row",
            new LoopContender(
                "beside " + count + " " + what, () -> new OneRow(template, count, queries)))
        .against(new LoopContender("alone", () -> new OneRow(template, 0, queries)));
  }

  private static final class OneRow implements LoopContender.Loop {
    private static final String SELECT = "select n from counter where id = ?";

    private final Store store = Store.inMemory();
    private final Table counter;
    private final Column value;
    private final boolean queries;
    private long expected;

    OneRow(String template, int count, boolean queries) {
      this.queries = queries;
      store.execute("create table counter (id int primary key, n int)");
      store.execute("create table other (id int primary key, n int)");
      store.execute("insert into counter values (1, 0)");
      for (int i = 0; i < count; i++) {
        store.execute(template.replace("#", Integer.toString(i)));
      }
      counter = store.table("counter");
      value = counter.column("n");
    }

    @Override
    public void step() {
      if (queries) {
        validate();
      } else {
        store.run(Rows.create().write(counter, 1), txn -> txn.get(counter, 1).add(value, 1));
        expected++;
      }
    }

    @Override
    public void finish() {
      try (store) {
        validate();
      }
    }

    private void validate() {
      List<?> found = store.execute(SELECT, 1).toList().get(0);
      if (!found.equals(List.of(expected))) {
        throw new IllegalStateException("The counter is " + found + ", not " + expected);
      }
    }
  }
}
