package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.ForeignKeyException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SqlTransactionTest {
  private static final String DEBIT = "update account set n = n - ? where id = ? and n >= ?";

  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute(
        "create table account (id int primary key, mail text unique, n int check (n >= 0))");
    store.execute(
        "create table entry (id int generated always as identity primary key,"
            + " account int references account, amount int)");
    store.execute("create index by_account on entry (account)");
    store.execute("insert into account values (1, 'a', 100), (2, 'b', 100)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void itSeesItsOwnChangesAndNobodyElseDoes() {
    try (SqlTransaction txn = store.begin()) {
      txn.execute(DEBIT, 30, 1, 30);
      txn.execute("insert into entry (account, amount) values (1, -30)");

      assertThat(txn.execute("select n, amount from account a join entry on account = a.id"))
          .containsExactly(List.of(70L, -30L));
      assertThat(balances()).isEqualTo("[[100], [100]]");
      txn.commit();
    }
    assertThat(balances()).isEqualTo("[[70], [100]]");
  }

  @Test
  void aConditionalDebitCommitsWhileTheMoneyLasts() {
    SqlTransaction first = store.begin();
    SqlTransaction second = store.begin();
    SqlTransaction third = store.begin();
    List.of(first, second, third).forEach(txn -> txn.execute(DEBIT, 40, 1, 40));

    first.commit();
    second.commit();

    assertThatThrownBy(third::commit).isInstanceOf(ConflictException.class);
    assertThat(balances()).isEqualTo("[[20], [100]]");
  }

  @Test
  void anAdditionThatWouldNowBreakItsCheckIsAConflict() {
    SqlTransaction txn = store.begin();
    txn.execute("update account set n = n - 60 where id = 1");
    store.execute("update account set n = n - 60 where id = 1");

    assertThatThrownBy(txn::commit).isInstanceOf(ConflictException.class);
    assertThatThrownBy(() -> store.execute("update account set n = n - 60 where id = 1"))
        .isInstanceOf(CheckException.class);
    assertThat(balances()).isEqualTo("[[40], [100]]");
  }

  @Test
  void aPhantomInAnIndexIsAConflict() {
    SqlTransaction txn = store.begin();
    assertThat(txn.execute("select * from entry where account = 1")).isEmpty();
    txn.execute("update account set n = 0 where id = 2");
    store.execute("insert into entry (account, amount) values (1, 5)");

    assertThatThrownBy(txn::commit).isInstanceOf(ConflictException.class);
  }

  @Test
  void eachStatementChecksTheConstraintsAndOneThatFailsIsUndone() {
    try (SqlTransaction txn = store.begin()) {
      txn.execute("insert into entry (account, amount) values (2, 5)");

      assertThatThrownBy(() -> txn.execute("insert into account values (3, 'c', 0), (4, 'a', 0)"))
          .isInstanceOf(DuplicateKeyException.class);
      assertThatThrownBy(() -> txn.execute("insert into entry (account) values (3)"))
          .isInstanceOf(ForeignKeyException.class);
      assertThatThrownBy(() -> txn.execute("delete from account where id = 2"))
          .isInstanceOf(ForeignKeyException.class);
      txn.commit();
    }
    assertThat(balances()).isEqualTo("[[100], [100]]");
    assertThat(store.execute("select id from entry")).containsExactly(List.of(1L));
  }

  @Test
  void aSavepointUndoesWhatCameAfterIt() {
    try (SqlTransaction txn = store.begin()) {
      txn.execute(DEBIT, 1, 1, 1);
      SqlTransaction.Mark mark = txn.mark();
      txn.execute("delete from account");
      txn.rollBackTo(mark);
      store.execute("update account set n = 50 where id = 1");
      txn.commit();
    }
    assertThat(balances()).isEqualTo("[[49], [100]]");
  }

  @Test
  void statementsThatAreKnownInAdvanceCommitTogetherOrNotAtAll() {
    Query credit = Query.of("update account set n = n + 150 where mail = 'b'");

    assertThatThrownBy(
            () ->
                store.executeAll(
                    List.of(credit, Query.of("update account set n = n - 150 where id = 1"))))
        .isInstanceOf(CheckException.class);
    List<Result> results =
        store.executeAll(List.of(credit, Query.of("select sum(n) from account")));

    assertThat(results.get(0).changedRows()).hasValue(1);
    assertThat(results.get(1).toList()).hasToString("[[350]]");
  }

  @Test
  void whatWasReadBeforeAnAppendIsStillCheckedAtTheCommit() {
    store.execute("create table fact (n int check (n > 0))");
    SqlTransaction txn = store.begin();
    txn.execute("select n from account where id = 1");
    store.execute("update account set n = 0 where id = 1");

    // An append reads no row, so it has no cause to look at the newer state.
    txn.execute("insert into fact values (100)");
    assertThatThrownBy(() -> txn.execute("insert into fact values (0)"))
        .isInstanceOf(CheckException.class);

    assertThatThrownBy(txn::commit).isInstanceOf(ConflictException.class);
    assertThat(store.execute("select * from fact")).isEmpty();
  }

  @Test
  void itTakesMoreAppendsThanAViewIsMeantFor() {
    store.execute("create table fact (n int)");
    try (SqlTransaction txn = store.begin()) {
      IntStream.rangeClosed(1, 10_000).forEach(n -> txn.execute("insert into fact values (?)", n));
      txn.commit();
    }
    assertThat(store.execute("select sum(n) from fact").toList()).hasToString("[[50005000]]");
  }

  @Test
  void severalAdditionsToOneRowRunBesideAnAccumulator() {
    store.execute("create table total (id int primary key, n int not null)");
    store.execute("insert into total values (1, 0)");
    Table total = store.table("total");
    SqlTransaction txn = store.begin();
    List.of(7, -9, 3).forEach(n -> txn.execute("update total set n = n + ? where id = 1", n));

    store.run(
        Rows.create().accumulate(total, 1),
        body -> {
          body.accumulate(total, 1, total.column("n"), 100);
          CompletableFuture.runAsync(txn::commit, task -> new Thread(task).start()).join();
        });

    assertThat(store.execute("select n from total").toList()).hasToString("[[101]]");
  }

  @Test
  void whileNothingChangesItReadsNothingAgainAndTakesNoSnapshot() {
    long pauses = store.stats().pauses().count();
    try (SqlTransaction txn = store.begin()) {
      IntStream.range(10, 1000)
          .forEach(id -> txn.execute("insert into account (id) values (?)", id));
      store.execute("insert into account (id) values (500)");

      assertThatThrownBy(() -> txn.execute("select n from account where id = 1"))
          .isInstanceOf(ConflictException.class);
    }
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
  }

  private String balances() {
    return store.execute("select n from account order by id").toList().toString();
  }
}
