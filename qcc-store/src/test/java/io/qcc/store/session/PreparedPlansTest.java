package io.qcc.store.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.core.Database;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.planner.Planner;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.txn.TransactionRunner;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What is bound once, and what it knows without running. */
class PreparedPlansTest {
  private final Database database = Database.inMemory();
  private final Session session = new Session(database, new TransactionRunner(database), false);
  private final PlanCache cache = new PlanCache();

  @BeforeEach
  void fill() {
    execute("create table shop (id int primary key, city varchar)");
    execute("create table sale (shop int references shop, amount decimal(9,2), day date)");
    execute("create table total (city varchar, amount decimal(9,2))");
    execute("create index by_day on sale (day)");
    execute(
        "create materialized view by_city as select city, sum(amount) as amount"
            + " from sale join shop on shop = id group by city");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void onePlanServesAllValuesOfTheSameTypes() {
    String sql = "select amount + ? from sale where day = ? and shop in (?, 7) limit ?";
    StatementPlan plan = plan(sql, 1, "2024-01-01", 3, 10);

    assertThat(plan(sql, 2L, "2025-02-02", 4, 20)).isSameAs(plan);
    assertThat(plan.columns()).extracting(Schema.Field::type).containsExactly(Type.decimal(2));
    assertThat(plan(sql, 1.5, "2024-01-01", 3, 10).columns().get(0).type()).isEqualTo(Type.DOUBLE);
    assertThat(plan(sql, 3, "2026-03-03", 5, 30)).isSameAs(plan);
  }

  @Test
  void aPlanThatDependsOnAValueIsNotShared() {
    String sql = "select round(amount, ?) from sale";
    assertThat(plan(sql, 1).columns().get(0).type()).isEqualTo(Type.decimal(1));
    assertThat(plan(sql, 0).columns().get(0).type()).isEqualTo(Type.decimal(0));
  }

  @Test
  void aPlanKnowsWhatItReadsAndWrites() {
    StatementPlan insert = plan("insert into TOTAL select * from by_city");
    assertThat(insert.reads()).containsExactlyInAnyOrder("sale", "shop");
    assertThat(Planner.namesToHold((WritePlan) insert, database.catalog()))
        .containsExactlyInAnyOrder("sale", "shop", "by_city", "total");
    assertThat(insert.writes()).containsExactly("total");
    assertThat(plan("select 1 from shop a, shop b").reads()).containsExactly("shop");
    assertThat(
            Planner.namesToHold(
                (WritePlan) plan("create table if not exists sale (a int)"), database.catalog()))
        .containsExactly("sale");
    assertThat(plan("select 1 from shop").writes()).isEmpty();
    assertThat(Planner.namesToHold((WritePlan) plan("delete from sale"), database.catalog()))
        .containsExactlyInAnyOrder("sale", "shop");
  }

  @Test
  void aNewVersionOfTheCatalogGetsANewPlanWhichAnOldSnapshotDoesNotDisplace() {
    BoundCatalog old = session.bound(database.catalog());
    assertThat(plan("select * from shop").columns()).hasSize(2);
    session.addColumn(
        database.catalog().table("shop").handle(), new Schema.Field("floor", Type.INTEGER));
    StatementPlan wider = plan("select * from shop");

    assertThat(wider.columns()).hasSize(3);
    assertThat(request("select * from shop").planIn(old).columns()).hasSize(2);
    assertThat(plan("select * from shop")).isSameAs(wider);
  }

  @Test
  void indexesAndViewsAreBoundOnceForEachVersionAndParsedOnce() {
    BoundCatalog first = session.bound(database.catalog());
    Relation.View view = first.viewsOn("sale").get(0);
    execute("insert into shop values (1, 'Oslo')");

    assertThat(session.bound(database.catalog())).isSameAs(first);
    assertThat(first.viewsOn("shop").get(0)).isSameAs(view);
    assertThat(first.indexesOn("sale")).hasSize(1).isSameAs(first.indexesOn("sale"));

    execute("drop index by_day");
    BoundCatalog second = session.bound(database.catalog());
    assertThat(second.catalog.version).isGreaterThan(first.catalog.version);
    assertThat(second.indexesOn("sale")).isEmpty();
    assertThat(first.indexesOn("sale")).hasSize(1);
    assertThat(second.definitions()).hasSize(1).isSubsetOf(first.definitions());
  }

  @Test
  void theCacheIsBoundedAndKeepsWhatRepeats() {
    StatementPlan hot = plan("select city from shop");
    for (int i = 0; i < 3 * PlanCache.MAX_ENTRIES; i++) {
      plan("select " + i);
      assertThat(plan("select city from shop")).isSameAs(hot);
    }
    assertThat(cache.size()).isEqualTo(PlanCache.MAX_ENTRIES);
  }

  @Test
  void longStatementsAreBoundedByTheirBytes() {
    String text = "x".repeat((int) (PlanCache.MAX_BYTES / 64));
    for (int i = 0; i < 100; i++) {
      plan("select '" + text + "', " + i);
    }
    assertThat(cache.size()).isBetween(1, 32);
  }

  /** Their text is short, but a constant is folded, or aliases double an expression many times. */
  @Test
  void largePlansAreBoundedByTheirBytes() {
    for (int i = 0; i < 200; i++) {
      plan("select lpad('" + i + "', " + Math.min(60_000, PlanCache.MAX_BYTES / 64) + ", 'x')");
    }
    assertThat(cache.size()).isBetween(1, 150);

    String doubling =
        IntStream.range(0, 16)
            .mapToObj(i -> ", a" + i + " + a" + i + " a" + (i + 1))
            .collect(Collectors.joining("", "select count(*) a0", " from sale"));
    assertThat(plan(doubling)).isNotSameAs(plan(doubling));
  }

  @Test
  void soAreGroupingSets() {
    String keys =
        IntStream.range(0, 10).mapToObj(i -> "id + " + i).collect(Collectors.joining(", "));
    for (int i = 0; i < 400; i++) {
      plan("select " + i + " from shop group by cube(" + keys + ")");
    }
    assertThat(cache.size()).isLessThan(300);
  }

  private StatementPlan plan(String sql, Object... values) {
    return request(sql, values).planIn(session.bound(database.catalog()));
  }

  private Request request(String sql, Object... values) {
    return new Request(
        sql, null, ParameterValues.of(Arrays.asList(values)), QueryBudget.unlimited(), cache);
  }

  private void execute(String sql) {
    session.execute(sql, List.of(), QueryBudget.unlimited());
  }
}
