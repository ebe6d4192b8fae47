package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.core.TableHandle;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.table.RowKey;
import io.qcc.store.txn.Claim;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a change declares, as EXPLAIN says it and as other transactions feel it. */
class DeclaredByStatementsTest {
  private static final String COPY = "insert into entry (account, due) select id, n from source";

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table account (id int primary key, mail text unique, n int)");
    store.execute(
        "create table entry (id int generated always as identity, account int references account, due int)");
    store.execute("create index by_due on entry (due)");
    store.execute("create table seat (room int, place int, guest text, primary key (room, place))");
    store.execute("create table source (id int primary key, n int)");
    store.execute("create table log (n int)");
    store.execute("insert into account values (7, 'a', 0), (8, 'b', 0)");
    store.execute("insert into entry (account, due) values (7, 30), (7, 10), (8, 20)");
    store.execute("insert into source values (7, 1)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
      update account set n = 1 where id = 7 | write row 7 of table account
      update account set n = n + 1 where id = 7 | accumulate row 7 of table account
      update account set n = n + 1 where id = 7 returning n | write row 7 of table account
      update account set n = 1 where mail = 'b' | write row 8 of table account
      delete from account where id in (1, 2, 3, 4, 5) | write 5 rows of table account
      update seat set guest = 'x' where room = 4 | write the prefix (4) of table seat
      insert into log select place from seat where room = 4 | read the prefix (4) of table seat
      insert into log values (1) | append to table log
      insert into account values (7, 'c', 0) on conflict do nothing | read row 7 of table account
      insert into account values (9, 'c', 0) on conflict do nothing | write row 9 of table account
      update source set n = 0 | write all of table source
      """)
  void explainGivesTheClaims(String sql, String claim) {
    assertThat(explain(sql).stream().skip(1)).containsExactly("declare: " + claim);
  }

  @Test
  void explainGivesTheRowsThatAnIndexFindsAndItsCheck() {
    assertThat(explain("delete from entry order by due limit 1"))
        .containsExactly(
            "delete from entry",
            "declare: write row 2 of table entry",
            "check at the commit: no row has come into the range of table entry that was searched by the ordered index by_due");
  }

  @Test
  void explainGivesTheAccessPath() {
    assertThat(lines("delete from entry order by due limit ?", 1))
        .containsSequence(
            "delete from entry",
            "find: return rowid, id, account, due",
            "find:   limit 1",
            "find:     search entry (3 rows) by the ordered index by_due");
    assertThat(lines("update account set n = 0 where id = ?", 7))
        .contains("find:   search account (2 rows) by its key where id = 7");
    assertThat(lines(COPY + " where n > ?", 0))
        .anyMatch(line -> line.startsWith("find:   scan source"));
    assertThat(lines("insert into entry (due) values (0)"))
        .noneMatch(line -> line.startsWith("find"));
  }

  @Test
  void explainGivesTheTablesOfABulkChange() {
    assertThat(explain(COPY))
        .containsExactly(
            "insert into entry",
            "declare: write all of table entry",
            "declare: read all of table account",
            "declare: read all of table source");
  }

  @Test
  void explainGivesTheClaimsUpToAFailure() {
    List<String> lines = explain("insert into entry (account) values (?)", 9);

    assertThat(lines)
        .hasSize(4)
        .contains(
            "declare: write 1 row(s) of table entry, with new keys",
            "declare: read row 9 of table account");
    assertThat(lines.get(3)).startsWith("fail: ");
  }

  @Test
  void explainWaitsForNobodyAndChangesNothing() {
    String insert = "insert into entry (account) values (7) returning id";
    Rows all = Rows.create();
    store.tables().forEach(all::whole);
    store.run(
        all,
        txn ->
            actors
                .run(
                    "explain",
                    () -> List.of(insert, COPY, "delete from account").forEach(this::explain))
                .join());

    assertThat(store.execute("select count(*) from account")).containsExactly(List.of(2L));
    assertThat(store.execute(insert)).containsExactly(List.of(4L));
  }

  @Test
  void explainLeavesNoGapAmongTheKeysOfOthers() {
    String insert = "insert into entry (due) values (0)";
    actors.runAll(
        2,
        thread -> {
          for (int i = 0; i < 2000; i++) {
            store.execute(thread == 0 ? insert : "explain " + insert);
          }
        });

    assertThat(store.execute("select max(id) from entry")).containsExactly(List.of(2003L));
  }

  /** Otherwise a commit that has fallen back to whole tables would withdraw for ever. */
  @Test
  void aWholeTableCoversTheClaimsOfItsRows() {
    TableHandle table = store.database.catalog().table("account").handle();
    List<Claim> readAll = List.of(new Claim(table, Claim.WHOLE_TABLE, Claim.Mode.READ));
    List<Claim> writeAll = List.of(new Claim(table, Claim.WHOLE_TABLE, Claim.Mode.WRITE));
    for (Claim.Mode mode : List.of(Claim.Mode.READ, Claim.Mode.WRITE, Claim.Mode.ACCUMULATE)) {
      List<Claim> row = List.of(new Claim(table, new RowKey(7L), mode));

      assertThat(Claim.covers(writeAll, row)).isTrue();
      assertThat(Claim.covers(readAll, row)).isEqualTo(mode == Claim.Mode.READ);
    }
  }

  @Test
  void aSnapshotExplainsNoChange() {
    try (Snapshot snapshot = store.snapshot()) {
      assertThatThrownBy(() -> snapshot.query("explain delete from log"))
          .hasMessageContaining("on the store");
    }
  }

  @Test
  void aDeletionWithALimitWaitsOnlyForItsRows() {
    store.run(
        Rows.writing(store.table("entry"), 1),
        txn ->
            actors
                .run("delete", () -> store.execute("delete from entry order by due limit 1"))
                .join());

    assertThat(store.execute("select id from entry order by id").toList())
        .hasToString("[[1], [3]]");
  }

  @ParameterizedTest
  @ValueSource(strings = {COPY, "create table copy as select * from source"})
  void aBulkChangeRunsBesideTheReadersOfWhatItOnlyReads(String sql) {
    Result result =
        store.call(
            Rows.create().read(store.table("account"), 7).readPrefix(store.table("source")),
            txn -> actors.call("bulk", () -> store.execute(sql)).join());

    assertThat(result.changedRows()).isPresent();
  }

  @ParameterizedTest
  @CsvSource({"source, 0", "account, -1"})
  void aBulkChangeWaitsForTheWritersOfWhatItReads(String table, long count) {
    store.execute("delete from entry");
    Actor<Long> bulk =
        store.call(
            Rows.writing(store.table(table), 7),
            txn -> {
              long alone = store.dump().toString().lines().count();
              Actor<Long> waiting = actors.call("bulk", this::copied);
              Eventually.until("it waits", () -> store.dump().toString().lines().count() > alone);
              assertThat(waiting.parked().isDone()).isFalse();
              txn.execute("delete from " + table + " where id = 7");
              return waiting;
            });

    assertThat(bulk.join()).isEqualTo(count);
  }

  /** Returns -1 if a reference has no row. */
  private long copied() {
    try {
      return store.execute(COPY).changedRows().orElseThrow();
    } catch (ForeignKeyException e) {
      return -1;
    }
  }

  /** Leaves out how the rows are found. */
  private List<String> explain(String sql, Object... values) {
    return lines(sql, values).filter(line -> !line.startsWith("find: ")).toList();
  }

  private Stream<String> lines(String sql, Object... values) {
    return store.execute("explain " + sql, values).toList().stream()
        .map(row -> (String) row.get(0));
  }
}
