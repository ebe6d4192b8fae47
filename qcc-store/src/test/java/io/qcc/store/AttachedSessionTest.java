package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.command.ClientSession;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a client that behaves can do through the socket. */
class AttachedSessionTest extends SocketFixture {
  @Test
  void valuesOfEveryTypeComeAsTheStoreGivesThem() throws IOException {
    store.execute(
        "create table kinds (i bigint, s text, d decimal(12, 2), n numeric, f double, b boolean,"
            + " dt date, ts timestamp, tz timestamptz, u uuid, y bytea)");
    store.execute(
        "insert into kinds values (-9223372036854775807, ?, 1.50, 1234567890123456789012.500, ?,"
            + " true, '0001-01-01', '2024-02-29 12:00:00.000001', '2024-02-29 12:00:00+02',"
            + " '123e4567-e89b-12d3-a456-426614174000', ?)",
        "a\n\uD83D\uDE00".repeat(20_000),
        1e-300,
        new byte[] {0, -1});
    store.execute("insert into kinds (s, d, n, f) values ('', 100, 100, 3)");
    StoreSocket.listen(store);
    ClientSession client = attach();
    String sql = "select * from kinds order by i";

    try (Result local = store.execute(sql);
        ClientSession.Reply reply = client.execute(sql, NO_LIMITS)) {
      assertThat(reply.columns()).isEqualTo(local.columns());
      assertThat(reply.changedRows()).isEmpty();
      for (List<Object> row : local.toList()) {
        assertThat(reply.next().toArray()).isEqualTo(row.toArray());
      }
      assertThat(reply.next()).isNull();
    }
  }

  @Test
  void aComputedValueMayBeLargerThanAStoredOne() throws IOException {
    StoreSocket.listen(store);
    String sql = "select string_agg(" + letters(50_000) + ", '\u20ac') from digits";

    assertThat(rows(attach(), sql)).isEqualTo(store.execute(sql).toList());
  }

  @Test
  void aComputedZeroKeepsItsSign() throws IOException {
    StoreSocket.listen(store);
    String sql = "select cast(n as double) * -1, cast(n as double), '' from digits where n = 0";

    assertThat(rows(attach(), sql))
        .containsExactly(List.of(-0.0, 0.0, ""))
        .isEqualTo(store.execute(sql).toList());
  }

  @Test
  void aStatementMayBeLongerThanAString() throws IOException {
    StoreSocket.listen(store);

    assertThat(value(attach(), "select /* " + "\u20ac".repeat(300_000) + " */ '\u20ac'"))
        .isEqualTo("\u20ac");
  }

  @Test
  void aFailureKeepsItsMessageAndItsStateAndTheSessionGoesOn() throws IOException {
    StoreSocket.listenForWrites(store);
    ClientSession client = attach();

    for (String sql :
        List.of(
            "selec",
            "",
            "select * from nothing",
            "insert into digits values (1)",
            "select n * 9223372036854775807 from digits")) {
      Throwable local = catchThrowable(() -> store.execute(sql).toList());
      fails(((SqlFailure) local).sqlState(), () -> rows(client, sql))
          .hasMessage(local.getMessage());
    }
    assertThat(value(client, "select count(*) from digits")).isEqualTo(10L);
  }

  @Test
  void aReaderCanChangeNothingInATransactionOrOutsideOne() throws IOException {
    store.execute("create table made (id integer generated always as identity primary key, n int)");
    store.execute("create view plain as select n from digits");
    store.execute("create materialized view kept as select n, count(*) from digits group by n");
    store.execute("create index by_n on made (n)");
    StoreSocket.listen(store);
    ClientSession client = attach();
    StoreStats before = store.stats();

    for (boolean inTransaction : List.of(false, true)) {
      if (inTransaction) {
        rows(client, "begin");
      }
      for (String change :
          List.of(
              "insert into made (n) values (1) returning id",
              "insert into made (n) select n from plain",
              "insert into digits values (1) on conflict do nothing",
              "/* select */ update digits set n = n + 10",
              "delete from digits where false",
              "create table other (n integer)",
              "create table if not exists digits (n integer)",
              "create table copy as select * from digits",
              "create index again on digits (n)",
              "create view other as select 1",
              "create materialized view other as select count(*) from digits",
              "alter table made add column more text",
              "alter table made rename to other",
              "drop table made",
              "drop table if exists nothing",
              "drop index by_n",
              "drop view plain",
              "drop materialized view kept")) {
        fails("25006", () -> rows(client, change)).hasMessageContaining("listenForWrites");
      }
      fails("0A000", () -> rows(client, "explain analyze delete from digits"));
      assertThatThrownBy(() -> rows(client, "select 1; delete from digits"))
          .isInstanceOf(SqlFailure.class);
      for (String query :
          List.of(
              "select * from digits for update",
              "select * from plain join kept using (n)",
              "explain insert into made (n) values (1)",
              "explain analyze select * from digits",
              "show tables",
              "describe made")) {
        assertThat(rows(client, query)).as(query).isNotEmpty();
      }
      assertThat(store.dump().toString()).doesNotContain("qcc-client");
    }
    rows(client, "commit");

    assertThat(store.stats().commits()).isEqualTo(before.commits());
    assertThat(store.execute("insert into made (n) values (1) returning id").toList())
        .containsExactly(List.of(1L));
  }

  @Test
  void aReadersTransactionSeesOneState() throws IOException {
    StoreSocket.listen(store);
    ClientSession client = attach();

    rows(client, "begin");
    store.execute("delete from digits");
    assertThat(client.inTransaction()).isTrue();
    assertThat(value(client, "select count(*) from digits")).isEqualTo(10L);
    rows(client, "commit");

    assertThat(client.inTransaction()).isFalse();
    assertThat(value(client, "select count(*) from digits")).isEqualTo(0L);
    awaitSnapshots(0);
  }

  @Test
  void aWriterCommitsAndRollsBack() throws IOException {
    StoreSocket.listenForWrites(store);
    ClientSession client = attach();

    try (ClientSession.Reply reply = client.execute("delete from digits where n < 2", NO_LIMITS)) {
      assertThat(reply.changedRows()).hasValue(2);
    }
    for (String end : List.of("rollback", "commit")) {
      rows(client, "begin");
      rows(client, "delete from digits");
      assertThat(count()).isEqualTo(8);
      rows(client, end);
    }
    assertThat(count()).isZero();
  }

  @Test
  void rowsComeAsTheyAreReadAndClosingStopsTheRest() throws IOException {
    StoreSocket.listen(store);
    ClientSession client = attach();

    try (ClientSession.Reply reply = client.execute(ENDLESS_ROWS, NO_LIMITS)) {
      for (int i = 0; i < 2000; i++) {
        assertThat(reply.next()).hasSize(2);
      }
    }

    assertThat(store.stats().openSnapshots()).isZero();
    assertThat(value(client, "select 1")).isEqualTo(1L);
  }

  @Test
  void aCancelAnInterruptOrATimeOutStopsOnlyItsOwnStatement() throws IOException {
    StoreSocket.listen(store);
    ClientSession client = attach();

    Actor<?> cancelled = actors.run("client", () -> rows(client, ENDLESS_WORK));
    awaitSnapshots(1);
    client.cancel();
    assertThat(cancelled.failure()).isInstanceOf(QueryCancelledException.class);

    // This cancel arrives with its request, and so may be there before the statement starts.
    for (int i = 0; i < 20; i++) {
      Thread.currentThread().interrupt();
      Throwable failure = catchThrowable(() -> rows(client, ENDLESS_WORK));
      assertThat(Thread.interrupted()).isTrue();
      assertThat(failure).isInstanceOf(QueryCancelledException.class);
    }

    assertThatThrownBy(
            () -> client.execute(ENDLESS_WORK, new ClientSession.Limits(1 << 24, 1_000_000)).next())
        .isInstanceOf(QueryTimedOutException.class);
    client.cancel();
    assertThat(value(client, "select count(*) from digits")).isEqualTo(10L);
  }

  @Test
  void theReportsShowWhoWaitsAndAWaitingCommitCanBeCancelled() throws IOException {
    StoreSocket.listenForWrites(store);
    ClientSession writer = attach();
    ClientSession watcher = attach();
    rows(writer, "begin");
    rows(writer, "delete from digits where n = 7");

    store.run(
        Rows.create().write(store.table("digits"), 7),
        txn -> {
          Actor<?> commit = actors.run("writer", () -> rows(writer, "commit"));
          Eventually.until("it waits", () -> store.dump().toString().contains("qcc-client"));
          assertThat(watcher.dump()).contains("\"qcc-client\" waits", "digits:7");
          writer.cancel();
          assertThat(commit.failure()).isInstanceOf(QueryCancelledException.class);
        });

    assertThat(writer.inTransaction()).isFalse();
    assertThat(count()).isEqualTo(10);
    assertThat(watcher.statistics()).contains("GOOD").hasLineCount(8);
    assertThat(watcher.describe("digits"))
        .isNotEmpty()
        .isEqualTo(new LocalSession(store, false).describe("digits"));
  }

  @Test
  void aCommitThatRunsOutOfTimeLeavesItsQueuesAndIsRolledBack() throws IOException {
    StoreSocket.listenForWrites(store);
    ClientSession writer = attach();
    rows(writer, "begin");
    rows(writer, "delete from digits where n in (7, 8)");
    ClientSession.Limits brief = new ClientSession.Limits(1 << 24, 1_000_000);

    store.run(
        Rows.create().write(store.table("digits"), 7),
        txn -> {
          Actor<?> commit = actors.run("writer", () -> writer.execute("commit", brief));
          assertThat(commit.failure()).isInstanceOf(QueryTimedOutException.class);
          assertThat(store.dump().toString()).doesNotContain("qcc-client");
        });

    assertThat(writer.inTransaction()).isFalse();
    assertThat(count()).isEqualTo(10);
  }

  @Test
  void aSessionKeepsNothingOfACommittedTransaction() throws Exception {
    LocalSession session = new LocalSession(store, false);
    rows(session, "begin");
    rows(session, "delete from digits");
    Field open = LocalSession.class.getDeclaredField("transaction");
    open.setAccessible(true);
    WeakReference<Object> transaction = new WeakReference<>(open.get(session));

    rows(session, "commit");

    Eventually.until(
        "the transaction is collected",
        () -> {
          System.gc();
          return transaction.refersTo(null);
        });
    assertThat(session.inTransaction()).isFalse();
  }

  @Test
  void aBackupOpensAsTheStoreAndReplacesNoOther() throws IOException {
    store.execute(
        "create table wide as select cast(t1.n + 10 * t2.n as text) || "
            + letters(9000)
            + " as s from "
            + digits(2));
    StoreSocket.listen(store);
    ClientSession client = attach();
    Path copy = root.resolve("copy");
    store.backUp(root.resolve("local"));

    client.backUp(copy);

    assertThat(copy.toFile().list())
        .containsExactlyInAnyOrder(root.resolve("local").toFile().list());
    assertThat(copy).isDirectoryNotContaining("glob:**sock*");
    assertThatThrownBy(() -> client.backUp(copy)).hasMessageContaining("already holds a store");
    assertThatThrownBy(() -> client.backUp(folder)).hasMessageContaining("in use");
    assertThat(Store.check(copy)).isEqualTo(Store.check(root.resolve("local")));
    try (Store restored = Store.builder().openExisting(copy)) {
      String sql = "select s from wide order by s";
      assertThat(restored.execute(sql).toList()).isEqualTo(rows(client, sql));
    }
    awaitSnapshots(0);
  }
}
