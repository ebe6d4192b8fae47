package io.qcc.store.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.RowView;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a program holds from before a migration goes on working, or fails clearly. */
class HandlesTest {
  private final Accounts accounts = new Accounts();
  private final Store store = accounts.store;
  private final Table table = accounts.table;

  @AfterEach
  void close() {
    accounts.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rename to wallets",
        "rename balance to funds",
        "rename id to number",
        "drop pad",
        "alter pad type varchar",
        "add note varchar default 'x'",
        "add unique (balance), add check (balance > 0), alter balance set not null",
        "add foreign key (pad) references accounts not enforced"
      })
  void tablesColumnsAndDeclarationsOutlastAChangeThatKeepsThem(String actions) {
    Rows declared = Rows.writing(table, 1, 2);
    Rows accumulated = Rows.create().accumulate(table, 2);
    accounts.alter(actions);

    long[] balances = new long[2];
    store.run(declared, txn -> txn.get(table, 1).add(accounts.balance, 1));
    store.run(accumulated, txn -> txn.accumulate(table, 2, accounts.balance, 2));
    store.run(declared, txn -> txn.getLongs(accounts.balance, new long[] {1, 2}, balances, 2));

    assertThat(balances).containsExactly(11, 22);
    assertThat(accounts.read(accounts.id, 2)).isEqualTo(2L);
    assertThat(store.table(table.name())).isEqualTo(table);
    assertThat(table.column(accounts.balance.name())).isEqualTo(accounts.balance);
  }

  @Test
  void handlesDoNotMoveToWhatTakesTheirOldNames() {
    accounts.alter("rename balance to funds");
    accounts.alter("rename pad to balance");
    accounts.alter("rename to wallets");
    accounts.run("create table accounts (id int primary key, balance int)");

    assertThat(accounts.balance).hasToString("wallets.funds");
    assertThat(accounts.read(accounts.balance, 1)).isEqualTo(10L);
    assertThat(table.addColumn("note", Type.STRING)).hasToString("wallets.note");
  }

  @Test
  void aDroppedColumnIsRefusedEvenIfItsNameComesBack() {
    accounts.alter("drop balance, add balance int default 7");

    assertEveryUseFails(accounts.balance, "Column accounts.balance has been dropped");
    assertThat(accounts.read(table.column("balance"), 1)).isEqualTo(7L);
  }

  @Test
  void aWidenedColumnMustBeLookedUpAgain() {
    accounts.alter("alter balance type decimal(9, 2)");

    assertEveryUseFails(accounts.balance, "look it up again");
    assertThat(accounts.read(table.column("balance"), 1)).isEqualTo(new BigDecimal("10.00"));
  }

  @Test
  void aTableWithAnotherKeyMustBeLookedUpAgain() {
    accounts.alter("alter id type varchar");

    assertThatIllegalStateException()
        .isThrownBy(() -> accounts.read(accounts.balance, 1))
        .withMessageContaining("another key");
    Table again = store.table("accounts");
    Column balance = again.column("balance");
    long found = store.call(Rows.reading(again, "1"), txn -> txn.get(again, "1").getLong(balance));
    assertThat(found).isEqualTo(10);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rename to wallets",
        "rename balance to funds",
        "drop pad, drop balance",
        "alter balance type varchar",
        "add note int default 5",
        "alter id type varchar"
      })
  void aSnapshotAndAnOpenResultKeepTheirSchema(String actions) {
    accounts.run("create index by_balance on accounts (balance)");
    List<List<Object>> rows = accounts.run("select * from accounts");
    List<Schema.Field> columns = table.schema().columns();
    try (Snapshot old = store.snapshot();
        Result unread = store.execute("select * from accounts")) {
      String digest = old.digest();
      accounts.alter(actions);
      accounts.run("delete from " + store.tables().get(0).name());

      assertThat(unread.columns()).isEqualTo(columns);
      assertThat(unread.toList()).isEqualTo(rows);
      assertThat(old.query("select * from accounts where balance = 20").toList())
          .containsExactly(rows.get(1));
      assertThat(old.find(table, 1).orElseThrow().get(accounts.balance)).isEqualTo(10L);
      assertThat(old.digest()).isEqualTo(digest);
    }
  }

  @Test
  void anOldRowHasNullInANewColumnAndRefusesANewType() {
    try (Snapshot old = store.snapshot()) {
      accounts.alter("drop pad, add note int default 5, alter balance type numeric");
      RowView row = old.find(table, 1).orElseThrow();

      assertThat(row.get(table.column("mail"))).isEqualTo("a");
      assertThat(row.get(table.column("note"))).isNull();
      assertThatIllegalArgumentException().isThrownBy(() -> row.get(table.column("balance")));
    }
  }

  @Test
  void aCachedPlanFollowsEachChange() {
    String query = "select * from accounts where id = 1";
    String update = "update accounts set balance = balance + 1 where id = 1";
    Runnable inBody = () -> store.run(Rows.writing(table, 1), txn -> txn.execute(update).close());
    String[][] steps = {
      {"add note int default 5", "[[-1, 1, 12, a, 5]]"},
      {"drop pad", "[[1, 14, a, 5]]"},
      {"alter balance type decimal(9, 1)", "[[1, 16.0, a, 5]]"},
      {"drop balance, add balance int default 0", "[[1, a, 5, 2]]"}
    };
    for (String[] step : steps) {
      accounts.alter(step[0]);
      accounts.run(update);
      inBody.run();
      assertThat(accounts.run(query)).as(step[0]).hasToString(step[1]);
    }
    accounts.alter("rename to wallets");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> accounts.run(query))
        .withMessageContaining("no table accounts");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          add constraint c check (balance < 15) | c | 23514 | [3]
          alter mail set not null | accounts_mail_not_null | 23502 | [3]
          add constraint c unique (pad) | c | 23505 | [-2]
          add constraint c foreign key (pad) references accounts | c | 23503 | [-1]
          """)
  void aRefusedConstraintNamesACulpritAndLeavesNoTrace(
      String action, String constraint, String state, String culprit) {
    accounts.run("update accounts set balance = 10");
    accounts.run("insert into accounts values (-2, 3, 30, null)");
    Schema schema = table.schema();
    String digest = digestOf(store);

    ConstraintException refusal =
        catchThrowableOfType(
            ConstraintException.class, () -> accounts.alter("add note int default 1, " + action));

    assertThat(refusal.constraint()).contains(constraint);
    assertThat(refusal.sqlState()).isEqualTo(state);
    assertThat(refusal.key()).hasToString(culprit);
    assertThat(table.schema()).isEqualTo(schema);
    assertThat(digestOf(store)).isEqualTo(digest);
  }

  @Test
  void theDigestIsThatOfATableWhichWasMadeSo() {
    accounts.alter("drop pad, alter balance type decimal(9, 2), add open boolean default true");
    accounts.alter("rename mail to address");
    accounts.alter("rename to wallets");

    try (Store made = Store.inMemory()) {
      made.execute(
          "create table wallets (id int primary key, balance decimal(9, 2), address varchar, open boolean)");
      made.execute("insert into wallets values (2, 20, 'b', true), (1, 10, 'a', true)");
      assertThat(digestOf(store)).isEqualTo(digestOf(made));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"alter table accounts drop pad", "create table t as select 1 as one"})
  void aBodyCannotMigrate(String sql) {
    Rows whole = Rows.create().whole(table);
    assertThatIllegalStateException()
        .isThrownBy(() -> store.run(whole, txn -> txn.execute(sql)))
        .withMessageContaining("outside the body");
    assertThatIllegalStateException()
        .isThrownBy(() -> store.run(whole, txn -> store.execute(sql)))
        .withMessageContaining("nested");
  }

  @Test
  void aStatementHasABoundedNumberOfActions() {
    String most = "add note int" + ", alter note set default 1".repeat(255);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> accounts.alter(most + ", drop pad"))
        .withMessageContaining("at most 256 actions");
    accounts.alter(most);
    assertThat(table.schema().defaultSql("note")).contains("1");
  }

  private void assertEveryUseFails(Column column, String words) {
    long[] keys = {1, 2};
    Rows rows = Rows.writing(table, 1, 2);
    List<Runnable> uses =
        List.of(
            () -> accounts.read(column, 1),
            () -> store.run(rows, txn -> txn.get(table, 1).set(column, 1)),
            () -> store.run(rows, txn -> txn.getLongs(column, keys, new long[2], 2)),
            () -> store.run(rows, txn -> txn.setLongs(column, keys, new long[2], 2)),
            () ->
                store.run(
                    Rows.create().accumulate(table, 1),
                    txn -> txn.accumulate(table, 1, column, 1)));
    for (Runnable use : uses) {
      assertThatIllegalArgumentException().isThrownBy(use::run).withMessageContaining(words);
    }
  }

  private static String digestOf(Store store) {
    try (Snapshot snapshot = store.snapshot()) {
      return snapshot.digest();
    }
  }
}
