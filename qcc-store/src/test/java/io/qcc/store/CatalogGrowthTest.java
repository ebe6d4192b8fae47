package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a statement or a transaction costs, and what it keeps, follows the tables that it uses. The
 * cost is measured in allocated bytes, which unlike time do not depend on the machine's load.
 */
class CatalogGrowthTest {
  private static final int OTHERS = 1000;

  @RegisterExtension final Actors actors = new Actors();

  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table shop (id int primary key, city varchar)");
    store.execute("create table sale (id int primary key, shop int references shop, n int)");
    store.execute("create index by_shop on sale (shop)");
    store.execute("create materialized view totals as select shop, sum(n) from sale group by shop");
    store.execute("insert into shop values (1, 'Oslo'), (2, 'Lima')");
    store.execute("insert into sale values (1, 1, 0)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select n from sale where id = 1",
        "select n from sale where shop = 1",
        "select shop, sum(n) from sale group by shop",
        "update sale set shop = 3 - shop",
        "create table x (a int); create index i on x (a); select a from x where a = 1; drop table x"
      })
  void otherTablesIndexesViewsAndReferencesAddLittleToAStatement(String statements) {
    List<String> each = List.of(statements.split(";", -1));
    assertGrowsLittle(() -> each.forEach(sql -> store.execute(sql).toList()));
  }

  @Test
  void norToATransaction() {
    Table sale = store.table("sale");
    Column shop = sale.column("shop");
    Rows rows = Rows.writing(sale, 1).readAll(store.table("shop"), List.of(1, 2));
    assertGrowsLittle(
        () ->
            store.run(
                rows, txn -> txn.get(sale, 1).setLong(shop, 3 - txn.get(sale, 1).getLong(shop))));
  }

  @Test
  void norToAMistakenName() {
    assertGrowsLittle(
        () -> assertThatThrownBy(() -> store.table("missing")).hasMessageContaining("no table"));
  }

  @Test
  void tenThousandTablesCanBeMade() {
    for (int i = 0; i < 10_000; i++) {
      store.execute("create table t" + i + " (a int)");
    }
    assertThat(store.tables()).hasSize(10_002);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aViewKeepsNothingOfAnUnrelatedTable(boolean queriedOnASnapshot) {
    WeakReference<String> stored = storeAStringIn("unrelated");
    try (Snapshot snapshot = queriedOnASnapshot ? store.snapshot() : null) {
      String sql = "select * from totals";
      assertThat((snapshot == null ? store.execute(sql) : snapshot.query(sql)).toList()).hasSize(1);
    }
    store.dropTable("unrelated");
    Eventually.collected(stored);
  }

  @Test
  void norDoesAnOpenResult() {
    WeakReference<String> stored = storeAStringIn("unrelated");
    try (Result open = store.execute("select city from shop order by id")) {
      store.dropTable("unrelated");
      Eventually.collected(stored);
      assertThat(open.toList()).hasSize(2);
    }
  }

  @Test
  void theSpaceOfADroppedTableIsUsedAgainBesideAView(@TempDir Path folder) throws IOException {
    try (Store durable = Store.open(folder)) {
      durable.execute("create table t (a int)");
      durable.execute("insert into t values (1)");
      durable.execute("create materialized view v as select a, count(*) from t group by a");
      durable.execute("create table large (s varchar)");
      for (int i = 0; i < 20; i++) {
        durable.execute("insert into large values (lpad(?, 200000, 'x'))", "" + i);
      }
      durable.checkpoint();
      assertThat(Files.size(folder.resolve("qcc.pages"))).isGreaterThan(4_000_000);

      durable.execute("select * from v").toList();
      durable.dropTable("large");
      durable.checkpoint();
      assertThat(Files.size(folder.resolve("qcc.pages"))).isLessThan(100_000);
    }
  }

  @Test
  void aStatementDoesNotWaitForTheTablesThatReferToItsOwn() throws Exception {
    CountDownLatch holding = new CountDownLatch(1);
    CountDownLatch done = new CountDownLatch(1);
    Actor<Void> holder =
        actors.run(
            "holder",
            () ->
                store.run(
                    Rows.writing(store.table("sale"), 1),
                    txn -> {
                      holding.countDown();
                      done.await();
                    }));
    holding.await();
    assertThat(store.execute("delete from shop where id = 2").toList()).hasToString("[[1]]");
    done.countDown();
    holder.join();
  }

  private WeakReference<String> storeAStringIn(String name) {
    Table table = store.createTable(Schema.fact(name).column("s", Type.STRING));
    String text = "x".repeat(1000);
    // A thread of its own takes its copies of the row with it.
    actors
        .run(
            "writer",
            () ->
                store.run(
                    Rows.create().append(table),
                    txn -> txn.append(table).set(table.column("s"), text.substring(1))))
        .join();
    try (Snapshot snapshot = store.snapshot()) {
      List<String> held = new ArrayList<>();
      snapshot.forEach(table, row -> held.add(row.getString(table.column("s"))));
      return new WeakReference<>(held.get(0));
    }
  }

  private void assertGrowsLittle(Runnable work) {
    long alone = Allocations.leastBytesOf(work);
    store.execute("create table hub (id int primary key)");
    for (int i = 0; i < OTHERS; i++) {
      store.execute("create table t" + i + " (a int references hub)");
      store.execute("create index i" + i + " on t" + i + " (a)");
      store.execute("create materialized view v" + i + " as select count(*) from t" + i);
    }
    assertThat(Allocations.leastBytesOf(work)).isLessThan(alone + alone / 2 + 1000);
  }
}
