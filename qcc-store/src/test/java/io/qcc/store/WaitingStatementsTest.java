package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a statement has worked out before it waits for its tables may be stale by its turn. */
class WaitingStatementsTest {
  @RegisterExtension final Actors actors = new Actors();

  private final Store store = Store.inMemory();
  private final CountDownLatch release = new CountDownLatch(1);

  @BeforeEach
  void fill() {
    store.execute("create table t (id int primary key, at timestamp)");
    store.execute("create table source (n int)");
    store.execute("insert into source values (1)");
  }

  @AfterEach
  void close() {
    release.countDown();
    store.close();
  }

  /** The second has no open plan, so its time is in the plan itself. */
  @ParameterizedTest
  @ValueSource(strings = {"now()", "coalesce(now() || '', timestamp '2000-01-01')"})
  void itsTimeIsReadInItsTurn(String now) {
    hold("t");
    Actor<Void> insert = start("insert into t values (1, " + now + ")");
    LocalDateTime waiting = LocalDateTime.now(ZoneOffset.UTC);
    Eventually.until(
        "the clock moves",
        () -> LocalDateTime.now(ZoneOffset.UTC).isAfter(waiting.plusNanos(1000)));
    release.countDown();
    insert.join();

    assertThat((LocalDateTime) store.execute("select at from t").toList().get(0).get(0))
        .isAfter(waiting);
  }

  @Test
  void itHoldsTheViewsThatItNames() {
    store.execute("create materialized view v as select count(*) from source");
    hold("t");
    Actor<Void> insert = start("insert into t (id) select * from v");
    Actor<Void> drop = start("drop materialized view v");
    assertThat(drop.isDone()).isFalse();
    release.countDown();
    insert.join();
    drop.join();

    assertThat(store.execute("select id from t").toList()).hasToString("[[1]]");
  }

  @Test
  void aViewThatIsMadeWhileItsTableWaitsToBeDroppedIsForgotten() {
    store.execute("create table child (id int references t)");
    hold("t");
    // The drop needs the parent table too, so it still waits after the view has been made.
    CountDownLatch childFree = new CountDownLatch(1);
    actors
        .run(
            "child",
            () -> store.run(Rows.create().append(store.table("child")), txn -> childFree.await()))
        .parked();
    Actor<Void> create = start("create materialized view v as select count(*) from child");
    Actor<Void> drop = start("drop table child");
    childFree.countDown();
    create.join();
    assertThat(store.execute("select * from v").toList()).hasToString("[[0]]");
    assertThat(store.database.pager.openPins()).isOne();
    release.countDown();
    drop.join();

    assertThat(store.database.pager.openPins()).isZero();
  }

  @Test
  void anOldSnapshotDoesNotReviveAViewWhoseNameIsInUseAgain() {
    String view = "create materialized view v as select count(*) from source";
    store.execute(view);
    try (Snapshot old = store.snapshot()) {
      store.execute("drop table source");
      store.execute("create table source (n int)");
      store.execute(view);
      assertThat(old.query("select * from v").toList()).hasToString("[[1]]");
    }
    assertThat(store.database.pager.openPins()).isZero();
  }

  /** The first statement waits for t. Without its hold on a name, the second would overtake it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          create view w as select * from v, t | drop view v | true
          create view w as select * from v, t | drop table source cascade | false
          create view w as with x as (select * from v) select * from t | drop view v | true
          create or replace view v as select id as n from t | drop view if exists over | false
          drop table t cascade | drop view if exists over | false
          alter table t rename column id to k | alter table source rename column n to m | false
          """)
  void aChangeOfViewsHoldsAllThatItRestsOn(String first, String second, boolean isRefused) {
    store.execute("create view v as select * from source");
    if (!isRefused) {
      store.execute("create view over as select n, id from v, t, (select n as o from source)");
    }
    hold("t");
    Actor<Void> waiting = start(first);
    int before = store.database.scheduler.dump().lines().size();
    Actor<Throwable> later =
        actors.call("later", () -> catchThrowable(() -> store.execute(second)));
    Eventually.until(
        "it waits or ends",
        () -> later.isDone() || store.database.scheduler.dump().lines().size() > before);
    boolean overtook = later.isDone();
    release.countDown();
    waiting.join();

    assertThat(later.join() != null).as("refused").isEqualTo(isRefused);
    assertThat(overtook).as("overtook").isFalse();
    for (List<?> row : store.execute("show tables").toList()) {
      assertThat(store.execute("describe " + row.get(0)).toList()).isNotEmpty();
    }
  }

  private void hold(String table) {
    actors
        .run("holder", () -> store.run(Rows.writing(store.table(table), 1), txn -> release.await()))
        .parked();
  }

  private Actor<Void> start(String sql) {
    int before = store.database.scheduler.dump().lines().size();
    Actor<Void> statement = actors.run("statement", () -> store.execute(sql).close());
    Eventually.until("it waits", () -> store.database.scheduler.dump().lines().size() > before);
    return statement;
  }
}
