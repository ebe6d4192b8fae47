package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.NotNullException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletionException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** NOT NULL, CHECK and DEFAULT, as a Java program meets them. */
class RowConstraintsTest {
  private static final Schema ACCOUNTS =
      Bank.ACCOUNTS
          .column("owner", Type.STRING)
          .notNull("owner")
          .withDefault("owner", "nobody")
          .withDefault("balance", 5)
          .check("no_overdraft", "balance >= 0");

  private static final Schema EVENTS =
      Schema.fact("events")
          .column("at", Type.TIMESTAMP)
          .column("due", Type.TIMESTAMP)
          .withDefaultSql("at", "now()")
          .withDefaultSql("due", "now() + interval '1 day'");

  private final Store store = Store.inMemory();
  private final Table accounts = store.createTable(ACCOUNTS);
  private final Bank bank = new Bank(store);
  private final Column owner = accounts.column("owner");

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aNewRowStartsWithItsDefaults() {
    store.run(
        bank.rows(1, 2),
        txn -> {
          assertThat(txn.insert(accounts, 1).getString(owner)).isEqualTo("nobody");
          txn.upsert(accounts, 2).add(bank.balance, 1).set(owner, "Ann");
          txn.upsert(accounts, 2).add(bank.balance, 1);
          txn.get(accounts, 1).set(bank.balance, 100).delete();
          txn.insert(accounts, 1);
        });

    assertThat(all("accounts")).containsExactly(List.of(1L, 5L, "nobody"), List.of(2L, 7L, "Ann"));
  }

  @Test
  void onlyTheFinalStateIsJudged() {
    store.run(
        bank.rows(1, 2, 3),
        txn -> {
          txn.insert(accounts, 1).set(bank.balance, -1).set(owner, null);
          txn.get(accounts, 1).set(bank.balance, 0).set(owner, "Ann");
          txn.insert(accounts, 2).set(bank.balance, -1).delete();
          txn.insert(accounts, 3).set(bank.balance, null);
        });

    assertThat(all("accounts"))
        .containsExactly(List.of(1L, 0L, "Ann"), Arrays.asList(3L, null, "nobody"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"run", "timed", "opportunistic", "discovering", "whole", "ordered"})
  void aBreachFailsTheWholeCommitByName(String way) {
    bank.add(1, 0);
    Body<RuntimeException> overdraw =
        txn -> {
          bank.add(txn, 2, 6);
          bank.add(txn, 1, -6);
        };
    Body<RuntimeException> disown = txn -> txn.get(accounts, 1).set(owner, null);

    assertBreaks(() -> runIn(way, 0, overdraw), CheckException.class, "23514", "no_overdraft");
    assertBreaks(
        () -> runIn(way, 1, disown), NotNullException.class, "23502", "accounts_owner_not_null");
    assertThat(all("accounts")).containsExactly(List.of(1L, 5L, "nobody"));
  }

  @Test
  void theArrayPathIsChecked() {
    store.execute("insert into accounts (id) values (0), (1), (2)");
    long[] ids = {0, 1, 2};
    Rows rows = Rows.create().addAll(accounts, ids, new boolean[] {true, true, true}, 3);

    assertBreaks(
        () -> store.run(rows, txn -> txn.setLongs(bank.balance, ids, new long[] {1, -1, 1}, 3)),
        CheckException.class,
        "23514",
        "no_overdraft");
    assertThat(bank.get(0)).isEqualTo(5);
  }

  @Test
  void aStatementFailsAsABodyDoes() {
    bank.add(1, 0);

    for (String sql :
        List.of(
            "update accounts set balance = balance - 6",
            "update accounts set id = id, balance = -1",
            "insert into accounts (id, balance) select id, -1 from accounts")) {
      assertBreaks(() -> store.execute(sql), CheckException.class, "23514", "no_overdraft");
    }
  }

  @Test
  void theKeyAndAReferenceFailByTheNamesThatTheyWereGiven() {
    store.createTable(
        Schema.dimension("cards")
            .column("id", Type.INTEGER)
            .with(new Constraint.PrimaryKey("one_each", List.of("id")))
            .with(
                new Constraint.ForeignKey(
                    "has_account", new Schema.Reference("accounts", List.of("id"), true))));

    assertThat(failureOf(() -> store.execute("insert into cards values (1)")).constraint())
        .hasValue("has_account");
    assertThat(failureOf(() -> store.execute("insert into cards values (1), (1)")).constraint())
        .hasValue("one_each");
  }

  @Test
  void aConditionThatCannotBeComputedNamesItsConstraint() {
    store.execute("create table t (s varchar constraint big check (cast(s as integer) * 2 > 0))");

    for (String value : List.of("abc", "9000000000000000000")) {
      assertThatThrownBy(() -> store.execute("insert into t values (?)", value))
          .isInstanceOf(SqlFailure.class)
          .hasMessageEndingWith("in the constraint big");
    }
  }

  @Test
  void aBodyReadsTheClockOnce() {
    Table events = store.createTable(EVENTS);
    LocalDateTime before = LocalDateTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MICROS);
    store.run(
        Rows.create().append(events),
        txn -> {
          for (int i = 0; i < 100; i++) {
            txn.append(events);
          }
        });

    List<List<Object>> times = store.execute("select distinct * from events").toList();
    assertThat(times).hasSize(1);
    LocalDateTime at = (LocalDateTime) times.get(0).get(0);
    assertThat(Duration.between(before, at).abs()).isLessThan(Duration.ofHours(1));
    assertThat(times.get(0).get(1)).isEqualTo(at.plusDays(1));
  }

  @Test
  void anOrderedEntryMustBringItsOwnTime() {
    Table events = store.createTable(EVENTS);
    Column at = events.column("at");
    Column due = events.column("due");
    LocalDateTime carried = LocalDateTime.of(2025, 1, 2, 3, 4);
    Rows rows = Rows.create().append(events);
    try (OrderedLog log = store.ordered(2)) {
      assertThatThrownBy(log.submit(0, rows, txn -> txn.append(events).set(at, carried))::join)
          .hasMessageContaining("events.due reads the clock");
      log.submit(1, rows, txn -> txn.append(events).delete()).join();
      log.submit(2, rows, txn -> txn.append(events).set(at, carried).set(due, null)).join();
    }

    assertThat(all("events")).containsExactly(Arrays.asList(carried, null));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          nope > 0 | 42703
          n > | 42601
          n > 0) or (true | 42601
          n | 42804
          sum(n) > 0 | 42803
          n > ? | 08P01
          t.n > 0 | 42P01
          n < year(now()) | 42P17
          n in (select 1) | 0A000
          """)
  void aWrongCheckMakesNoTable(String condition, String sqlState) {
    Schema schema = Schema.fact("t").column("n", Type.INTEGER).check("c", condition);

    assertThat(failureOf(() -> store.createTable(schema)).sqlState()).isEqualTo(sqlState);
    assertThat(store.findTable("t")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {"'abc' | 22P02", "n + 1 | 42703", "1e30 | 22003", "now() | 42804", "1, 2 | 42601"})
  void aWrongDefaultMakesNoTable(String expression, String sqlState) {
    Schema schema = Schema.fact("t").column("n", Type.INTEGER).withDefaultSql("n", expression);

    assertThat(failureOf(() -> store.createTable(schema)).sqlState()).isEqualTo(sqlState);
    assertThat(store.findTable("t")).isEmpty();
  }

  /** Comparisons of cells take a path of their own, which must agree with a query. */
  @Test
  void aCheckRefusesExactlyTheRowsOfWhichAQueryFindsItFalse() {
    String columns = "(a integer, b integer, m decimal(9, 2), f double, s varchar";
    List<String> operands =
        List.of("a", "b", "m", "f", "0", "1", "-1.5", "0.005", "1e0", "null", "length(s)", "a + b");
    List<String> operators = List.of("=", "<>", "<", "<=", ">", ">=");
    List<Object> values = Arrays.asList(null, 0, 1, -1, new BigDecimal("-1.5"), 0.01);
    Random random = new Random(1);
    store.execute("create table free " + columns + ")");
    int refused = 0;
    for (int round = 0; round < 80; round++) {
      String condition = "true";
      for (int part = random.nextInt(2); part < 2; part++) {
        condition +=
            " and " + any(operands, random) + any(operators, random) + any(operands, random);
      }
      store.execute("create table t " + columns + ", check (" + condition + "))");
      for (int row = 0; row < 6; row++) {
        Object[] given = random.ints(5, 0, values.size()).mapToObj(values::get).toArray();
        store.execute("delete from free");
        store.execute("insert into free values (?, ?, ?, ?, ?)", given);
        Throwable thrown = catchThrowable(() -> store.execute("insert into t select * from free"));
        Object truth = store.execute("select " + condition + " from free").toList().get(0).get(0);

        assertThat(thrown == null ? null : thrown.getClass())
            .as("%s of %s", condition, Arrays.toString(given))
            .isEqualTo(Boolean.FALSE.equals(truth) ? CheckException.class : null);
        refused += thrown == null ? 0 : 1;
      }
      store.dropTable("t");
    }
    assertThat(refused).isBetween(50, 400);
  }

  @Test
  void allOfItIsStored() throws IOException {
    Schema schema =
        ACCOUNTS.identity("id").unique("owner", "balance").reference("accounts", "balance");
    SimulatedStore durable = new SimulatedStore(1 << 20, 1 << 20, false);
    SimulatedDisk disk = new SimulatedDisk();
    try (Store first = durable.open(disk)) {
      first.createTable(schema);
    }

    try (Store second = durable.open(disk)) {
      assertThat(second.table("accounts").schema()).isEqualTo(schema);
      assertThat(second.table("accounts").schema().constraints()).isEqualTo(schema.constraints());
      assertBreaks(
          () -> new Bank(second).add(1, -6), CheckException.class, "23514", "no_overdraft");
    }
  }

  private void runIn(String way, long position, Body<RuntimeException> body) throws Throwable {
    Rows rows = bank.rows(1, 2);
    switch (way) {
      case "run" -> store.run(rows, body);
      case "timed" -> store.tryRun(rows, Duration.ofMinutes(1), body);
      case "opportunistic" -> store.runOpportunistically(rows, body);
      case "discovering" -> store.runDiscovering(Rows.create(), txn -> rows, body);
      case "whole" -> store.run(Rows.create().whole(accounts), body);
      default -> {
        try (OrderedLog log = store.ordered(2)) {
          log.submit(position, rows, body).join();
        } catch (CompletionException e) {
          throw e.getCause();
        }
      }
    }
  }

  private List<List<Object>> all(String table) {
    return store.execute("select * from " + table + " order by 1").toList();
  }

  private static String any(List<String> choices, Random random) {
    return " " + choices.get(random.nextInt(choices.size())) + " ";
  }

  private static SqlFailure failureOf(ThrowingCallable call) {
    Throwable thrown = catchThrowable(call);
    assertThat(thrown).isInstanceOf(SqlFailure.class);
    return (SqlFailure) thrown;
  }

  private static void assertBreaks(
      ThrowingCallable call,
      Class<? extends ConstraintException> type,
      String sqlState,
      String constraint) {
    assertThatThrownBy(call)
        .hasMessageContaining(constraint)
        .isInstanceOfSatisfying(
            type,
            failure -> {
              assertThat(failure.sqlState()).isEqualTo(sqlState);
              assertThat(failure.table()).hasValue("accounts");
              assertThat(failure.constraint()).hasValue(constraint);
              assertThat(failure.key()).containsExactly(1L);
            });
  }
}
