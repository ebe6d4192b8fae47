package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SQL inside a body is a part of its transaction. */
class WorkspaceSqlTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.builder().strict().inMemory();
  private Table accounts;
  private Table entries;

  @BeforeEach
  void fill() {
    store.execute("create table accounts (id int primary key, owner text, balance int)");
    store.execute(
        "create table entries (account int, n int, amount int, primary key (account, n))");
    store.execute("create index by_owner on accounts (owner)");
    store.execute("create index by_amount on entries (amount)");
    store.execute("insert into accounts values (1, 'ann', 10), (2, 'bob', 20), (3, 'cy', 30)");
    store.execute("insert into entries values (1, 1, 5), (1, 2, 5), (2, 1, 5), (2, 2, 3)");
    accounts = store.table("accounts");
    entries = store.table("entries");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void sqlAndJavaSeeEachOthersWritesAndCommitTogether() {
    Column balance = accounts.column("balance");
    Result kept =
        store.call(
            Rows.writing(accounts, 1, 2).writePrefix(entries, 1),
            txn -> {
              txn.get(accounts, 1).add(balance, 1);
              assertThat(
                      text(
                          txn.execute(
                              "update accounts set balance = balance * 2 where id in (1, 2)")))
                  .isEqualTo("[[2]]");
              assertThat(txn.get(accounts, 1).getLong(balance)).isEqualTo(22);
              txn.insert(entries, List.of(1, 0)).set(entries.column("amount"), 7);
              txn.execute("delete from entries where account = 1 and n = 2");
              assertThat(txn.find(entries, List.of(1, 2))).isEmpty();
              return txn.execute(
                  "select n, amount, balance from entries join accounts on id = account"
                      + " where account = ? order by n desc",
                  1);
            });

    assertThat(text(kept)).isEqualTo("[[1, 5, 22], [0, 7, 22]]");
    assertThat(text(store.execute("select balance from accounts order by id")))
        .isEqualTo("[[22], [40], [30]]");
  }

  @Test
  void aBodyThatThrowsTakesItsSqlBack() {
    assertThatThrownBy(
            () ->
                store.run(
                    Rows.create().whole(entries),
                    txn -> {
                      txn.execute("delete from entries");
                      throw new UnsupportedOperationException();
                    }))
        .isInstanceOf(UnsupportedOperationException.class);

    assertThat(text(store.execute("select count(*) from entries"))).isEqualTo("[[4]]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from accounts",
        "select * from accounts where id = 99",
        "select * from accounts where id in (1, 3) limit 1",
        "select * from accounts where id = 1 or owner = 'ann'",
        "select * from accounts where id between 1 and 1",
        "select * from accounts where owner = 'ann'",
        "select * from entries where n = 1",
        "select * from entries where account = 9 and n < 0",
        "select * from entries e join accounts a on a.id = e.amount where e.account = 1",
        "select * from entries e join accounts a on a.balance = e.amount where e.account = 1 and false",
        "update accounts set balance = 0 where id = 2 and false",
        "update accounts set id = 7 where id = 1",
        "delete from entries where account = 1 and n > 5",
        "insert into entries values (1, 9, 0)",
        "insert into accounts values (4, 'di', 0)",
      })
  void aStatementThatCouldTouchMoreIsRefusedAndChangesNothing(String sql) {
    String before = digest();

    store.run(
        Rows.writing(accounts, 1).read(accounts, 2).readPrefix(entries, 1),
        txn ->
            assertThatThrownBy(() -> txn.execute(sql))
                .isInstanceOf(UndeclaredAccessException.class));

    assertThat(digest()).isEqualTo(before);
  }

  @Test
  void aRefusalNamesWhatToDeclare() {
    store.run(
        Rows.reading(entries, List.of(1, 1)).accumulate(accounts, 1),
        txn -> {
          assertThatThrownBy(() -> txn.execute("select * from entries where account = 1"))
              .hasMessageContaining("the prefix (1) of table entries");
          assertThatThrownBy(() -> txn.execute("select * from entries"))
              .hasMessageContaining("all of table entries");
          assertThatThrownBy(() -> txn.execute("select * from accounts where id = 1"))
              .hasMessageContaining("only to accumulate");
        });
  }

  @Test
  void anIndexDoesNotLeadAStatementOutOfItsPrefix() {
    store.execute("create index by_n on entries (n, amount)");
    String sql = "select account from entries where account = 2 and n in (1, 2) and amount = 5";

    Result found = store.call(Rows.create().readPrefix(entries, 2), txn -> txn.execute(sql));
    Result byAmount =
        store.call(
            Rows.create().readPrefix(entries, 2),
            txn -> txn.execute("select n from entries where account = 2 order by amount limit 1"));

    assertThat(text(found)).isEqualTo("[[2]]");
    assertThat(text(byAmount)).isEqualTo("[[2]]");
  }

  @Test
  void aStatementThatFailsHalfwayHasChangedNothing() {
    String before = digest();

    store.run(
        Rows.create().whole(accounts),
        txn -> {
          assertThatThrownBy(() -> txn.execute("insert into accounts (id) values (8), (9), (8)"))
              .isInstanceOf(DuplicateKeyException.class);
          assertThatThrownBy(() -> txn.execute("update accounts set id = id + 1 where id < 3"))
              .isInstanceOf(DuplicateKeyException.class);
          assertThatThrownBy(
                  () -> txn.execute("update accounts set balance = balance * 400000000000000000"))
              .isInstanceOf(NumericOverflowException.class);
          assertThatThrownBy(
                  () ->
                      txn.execute(
                          "update accounts set balance = case when id = 3 then 'x' else '1' end"))
              .isInstanceOf(InvalidRequestException.class);
        });

    assertThat(digest()).isEqualTo(before);
  }

  @Test
  void keysMayChangePlacesAndAnInsertDoesNotMeetItsOwnRows() {
    store.run(
        Rows.create().whole(accounts),
        txn -> {
          txn.execute("update accounts set id = 4 - id");
          txn.execute("insert into accounts select id + 3, owner, 0 from accounts");
        });

    assertThat(text(store.execute("select owner from accounts order by id")))
        .isEqualTo("[[cy], [bob], [ann], [cy], [bob], [ann]]");
  }

  @Test
  void anInsertGetsDefaultsAndGeneratedKeys() {
    store.execute(
        "create table notes (id int generated always as identity primary key, body text default 'none')");
    Table notes = store.table("notes");

    Result second =
        store.call(
            Rows.create().append(notes),
            txn -> {
              txn.execute("insert into notes (body) values ('first'), (default)");
              return txn.execute("select body from notes where id = 2");
            });

    assertThat(text(second)).isEqualTo("[[none]]");
    assertThat(text(store.execute("select * from notes order by id")))
        .isEqualTo("[[1, first], [2, none]]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "insert into notes values (default, 'b'), (2, 'c')",
        "insert into notes values (9223372036854775806, 'b'), (default, 'c'), (default, 'd')"
      })
  void aStatementThatFailsOverAGeneratedKeyLeavesNoRowAndNoGap(String sql) {
    store.execute(
        "create table notes (id int generated by default as identity primary key, body text)");

    store.run(
        Rows.create().whole(store.table("notes")),
        txn -> {
          txn.execute("insert into notes (body) values ('a')");
          assertThatThrownBy(() -> txn.execute(sql)).isInstanceOf(SqlFailure.class);
          txn.execute("insert into notes values (default, 'x'), (10, 'y'), (default, 'z')");
        });

    assertThat(text(store.execute("select * from notes order by id")))
        .isEqualTo("[[1, a], [2, x], [10, y], [11, z]]");
  }

  @Test
  void anIndexFollowsEachChangeBetweenStatements() {
    store.execute("create index by_balance on accounts (balance)");
    Column balance = accounts.column("balance");
    String sql = "select id from accounts where balance > 0 order by balance desc limit 2";

    store.run(
        Rows.writing(accounts, 1, 2, 3).whole(accounts),
        txn -> {
          txn.get(accounts, 1).setLong(balance, 40);
          assertThat(text(txn.execute(sql))).isEqualTo("[[1], [3]]");
          txn.get(accounts, 1).setLong(balance, 25);
          assertThat(text(txn.execute(sql))).isEqualTo("[[3], [1]]");
          txn.setLongs(balance, new long[] {1, 2}, new long[] {50, 60}, 2);
          assertThat(text(txn.execute(sql))).isEqualTo("[[2], [1]]");
          txn.get(accounts, 2).delete();
          assertThat(text(txn.execute(sql))).isEqualTo("[[1], [3]]");
        });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select n from entries where account = 3 order by n desc limit 1",
        "select n from entries where amount = 7",
        "select n from entries order by amount desc limit 1"
      })
  void aStatementCostsNoMoreForTheRowsThatTheBodyHasChanged(String sql) {
    Column amount = entries.column("amount");
    List<Long> bytes = new ArrayList<>();

    store.run(
        Rows.create().whole(entries),
        txn -> {
          for (int n = 1; n <= 2000; n++) {
            Row row = txn.insert(entries, List.of(3, n)).setLong(amount, n);
            if (n == 20 || n == 2000) {
              bytes.add(
                  Allocations.leastBytesOf(
                      () -> {
                        row.add(amount, 1);
                        assertThat(txn.execute(sql).toList()).hasSize(1);
                      }));
            }
          }
        });

    assertThat(bytes.get(1)).isLessThan(2 * bytes.get(0));
  }

  @Test
  void aViewShowsTheBodysWrites() {
    store.execute(
        "create materialized view totals as select account, sum(amount) s from entries group by 1");

    Result totals =
        store.call(
            Rows.create().readPrefix(entries).write(entries, List.of(2, 3)),
            txn -> {
              txn.execute("insert into entries values (2, 3, 100)");
              return txn.execute("select * from totals order by account");
            });

    assertThat(text(totals)).isEqualTo("[[1, 10], [2, 108]]");
  }

  @Test
  void aViewHasTheSameValuesAsOutsideABody() {
    store.execute(
        "create materialized view halves as select account, sum(amount * 0.50) s from entries group by 1");
    String query = "select s, s || '' from halves where account = 1";

    Result inBody = store.call(Rows.create().readPrefix(entries), txn -> txn.execute(query));

    assertThat(text(inBody)).isEqualTo("[[5, 5]]").isEqualTo(text(store.execute(query)));
  }

  @Test
  void aLargeTableThatIsHeldIsScannedUntilTheBodyChangesIt() {
    store.execute(
        "insert into accounts (id, balance) values "
            + IntStream.range(4, 5000)
                .mapToObj(id -> "(" + id + ", 1)")
                .collect(Collectors.joining(",")));
    String sum = "select sum(balance) from accounts";

    store.run(
        Rows.create().whole(accounts),
        txn -> {
          long pauses = store.stats().pauses().count();
          assertThat(text(txn.execute(sum))).isEqualTo("[[5056]]");
          assertThat(store.stats().pauses().count()).isEqualTo(pauses + 1);
          txn.get(accounts, 1).delete();
          assertThat(text(txn.execute(sum))).isEqualTo("[[5046]]");
        });
  }

  @Test
  void aRunAheadOfItsTurnReadsItsCopiesAndIsRepeatedIfTheyChange() throws Exception {
    CountDownLatch computed = new CountDownLatch(1);
    CountDownLatch holding = new CountDownLatch(1);
    Actor<Void> holder =
        actors.run(
            "holder",
            () ->
                store.run(
                    Rows.writing(accounts, 1),
                    txn -> {
                      holding.countDown();
                      computed.await();
                      txn.execute("update accounts set balance = 100 where id = 1");
                    }));
    holding.await();
    List<String> seen = new ArrayList<>();

    store.runOpportunistically(
        Rows.writing(accounts, 1),
        txn -> {
          computed.countDown();
          holder.join();
          txn.execute("update accounts set balance = balance + 1 where id = 1");
          seen.add(text(txn.execute("select balance from accounts where id = 1")));
        });

    assertThat(seen).containsExactly("[[11]]", "[[101]]");
  }

  @Test
  void otherStatementsAndAnEndedBodyAreRefused() {
    Workspace ended =
        store.call(
            Rows.create().whole(accounts),
            txn -> {
              assertThatThrownBy(() -> txn.execute("drop table accounts"))
                  .isInstanceOf(InvalidStateException.class)
                  .hasMessageContaining("outside the body");
              return txn;
            });

    assertThatThrownBy(() -> ended.execute("select * from accounts"))
        .isInstanceOf(InvalidStateException.class);
  }

  @Test
  void anInterruptIsKeptForLater() {
    Thread.currentThread().interrupt();
    Result all =
        store.call(
            Rows.create().readPrefix(accounts), txn -> txn.execute("select id from accounts"));

    assertThat(Thread.interrupted()).isTrue();
    assertThat(text(all)).isEqualTo("[[1], [2], [3]]");
  }

  private String digest() {
    try (Snapshot state = store.snapshot()) {
      return state.digest();
    }
  }

  private static String text(Result result) {
    return result.toList().toString();
  }
}
