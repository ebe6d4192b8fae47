package io.qcc.store.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Body;
import io.qcc.store.Query;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.settle.Way;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A transaction that was declared before a migration, and has its turn after it. */
class QueuedTransactionsTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Accounts accounts = new Accounts();
  private final Store store = accounts.store;
  private final Table table = accounts.table;
  private final CountDownLatch release = new CountDownLatch(1);

  /** A migration waits for this holder, which changes the first row. */
  @BeforeEach
  void hold() {
    Body<InterruptedException> holding =
        txn -> {
          txn.get(table, 1).set(accounts.balance, 11);
          release.await();
        };
    actors.run("holder", () -> store.run(Rows.writing(table, 1), holding)).parked();
  }

  @AfterEach
  void close() {
    release.countDown();
    accounts.close();
  }

  @ParameterizedTest
  @EnumSource
  void itFindsItsColumnsInTheirNewPlaces(Way way) {
    behind(
            "drop pad, add note varchar default 'new'",
            way,
            txn -> {
              txn.get(table, 2).add(accounts.balance, 1);
              txn.insert(table, 3).set(accounts.mail, "c");
            })
        .join();

    assertThat(accounts.run("select * from accounts order by id"))
        .hasToString("[[1, 11, a, new], [2, 21, b, new], [3, null, c, new]]");
  }

  @ParameterizedTest
  @EnumSource
  void itFollowsTheTableToItsNewName(Way way) {
    behind("rename to wallets", way, txn -> txn.get(table, 2).add(accounts.balance, 1)).join();

    assertThat(accounts.run("select balance from wallets where id = 2")).hasToString("[[21]]");
  }

  @ParameterizedTest
  @EnumSource
  void itFailsWholeOnAColumnThatHasAnotherType(Way way) {
    Body<RuntimeException> body =
        txn -> txn.get(table, 2).set(accounts.mail, "c").add(accounts.balance, 1);

    assertThat(behind("alter balance type decimal(9, 1)", way, body).failure())
        .hasMessageContaining("look it up again");
    assertThat(accounts.run("select * from accounts where id = 2"))
        .hasToString("[[-2, 2, 20.0, b]]");
  }

  @ParameterizedTest
  @EnumSource
  void itFailsOnATableThatHasAnotherKey(Way way) {
    assertThat(behind("alter id type varchar", way, txn -> txn.insert(table, 3)).failure())
        .hasMessageContaining("another key");
    assertThat(accounts.run("select id from accounts order by id")).hasToString("[[1], [2]]");
  }

  @ParameterizedTest
  @EnumSource
  void itIsHeldToANewCheck(Way way) {
    Body<RuntimeException> body = txn -> txn.get(table, 2).set(accounts.balance, -1);

    assertThat(behind("add check (balance > 0)", way, body).failure())
        .isInstanceOf(CheckException.class);
  }

  @ParameterizedTest
  @EnumSource
  void itIsHeldToANewUniqueConstraint(Way way) {
    Body<RuntimeException> body = txn -> txn.get(table, 2).set(accounts.balance, 11);

    assertThat(behind("add unique (balance)", way, body).failure())
        .isInstanceOf(DuplicateKeyException.class);
  }

  @ParameterizedTest
  @EnumSource
  void itMustHaveDeclaredTheRowOfANewReference(Way way) {
    accounts.run("create table pads (id int primary key)");
    accounts.run("insert into pads values (-1), (-2)");
    Body<RuntimeException> body = txn -> txn.get(table, 2).set(accounts.pad, -1);

    assertThat(behind("add foreign key (pad) references pads", way, body).failure())
        .isInstanceOf(UndeclaredAccessException.class)
        .hasMessageContaining("of table pads");
  }

  @Test
  void aNewConstraintIsCheckedOnWhatTheTransactionsAheadHaveWritten() {
    Actor<Void> migration = queue(() -> accounts.alter("add check (balance <> 11)"));
    release.countDown();

    assertThat(migration.failure()).isInstanceOf(CheckException.class);
  }

  @Test
  void aStatementIsBoundAgainInItsTurn() {
    Actor<Void> migration = queue(() -> accounts.alter("drop pad"));
    Actor<Void> second = queue(() -> accounts.alter("alter balance type decimal(9, 1)"));
    Actor<Void> update = queue(() -> accounts.run("update accounts set balance = balance + 0.5"));
    release.countDown();
    List.of(migration, second, update).forEach(Actor::join);

    assertThat(accounts.run("select * from accounts order by id"))
        .hasToString("[[1, 11.5, a], [2, 20.5, b]]");
  }

  @Test
  void sqlAheadOfItsTurnSeesTheSchemaOfItsCopies() {
    Actor<Void> migration = queue(() -> accounts.alter("drop pad"));
    List<String> seen = new ArrayList<>();
    store.runOpportunistically(
        Rows.reading(table, 2),
        txn -> {
          release.countDown();
          migration.join();
          seen.add(txn.execute("select * from accounts where id = 2").toList().toString());
        });

    assertThat(seen).containsExactly("[[-2, 2, 20, b]]", "[[2, 20, b]]");
  }

  @Test
  void aMigrationThatIsCancelledLetsThoseBehindItGoOn() {
    Query alter = Query.of("alter table accounts drop pad");
    Actor<Void> migration = queue(() -> store.execute(alter));
    Actor<Void> reader = queue(() -> assertThat(accounts.read(accounts.pad, 2)).isEqualTo(-2L));
    assertThat(accounts.run("select pad from accounts where id = 2")).hasToString("[[-2]]");
    alter.cancel();

    assertThat(migration.failure()).isInstanceOf(QueryCancelledException.class);
    reader.join();
    release.countDown();
  }

  @Test
  void aMigrationThatTimesOutChangesNothing() {
    Query alter = Query.of("alter table accounts drop pad").timeout(Duration.ofMillis(1));

    assertThatThrownBy(() -> store.execute(alter)).isInstanceOf(QueryTimedOutException.class);
    release.countDown();
    assertThat(accounts.read(accounts.pad, 1)).isEqualTo(-1L);
  }

  /** Queues a migration and then a body on rows 2 and 3, and lets both run. */
  private Actor<Void> behind(String actions, Way way, Body<RuntimeException> body) {
    Actor<Void> migration = queue(() -> accounts.alter(actions));
    Actor<Void> transaction = queue(() -> way.run(store, Rows.writing(table, 2, 3), body));
    release.countDown();
    migration.join();
    return transaction;
  }

  private Actor<Void> queue(Actors.Work work) {
    long before = store.stats().waits();
    Actor<Void> actor = actors.run("queued", work);
    Eventually.until("it waits", () -> store.stats().waits() > before);
    return actor;
  }
}
