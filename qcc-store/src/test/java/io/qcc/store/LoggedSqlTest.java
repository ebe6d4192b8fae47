package io.qcc.store;

import static io.qcc.store.ProcedureCall.script;
import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.batch;
import static io.qcc.store.Replica.failureOf;
import static io.qcc.store.Replica.rowsOf;
import static io.qcc.store.Replica.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.CallFailedException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LoggedSqlTest {
  private final Replica replica = new Replica(Store.inMemory(), Replica.BANK, 2);

  @AfterEach
  void close() {
    replica.close();
  }

  @Test
  void aScriptSaysWhichStatementFailedAndKeepsThoseBeforeIt() {
    List<Query> statements =
        Stream.of(
                "create table t (n bigint primary key)",
                "insert into t values (1)",
                "insert into t values (1)",
                "drop table t")
            .map(Query::of)
            .toList();

    CallFailedException failure = replica.refusal(script(statements));

    assertThat(failure).hasMessageStartingWith("Statement 3 of 4: ");
    assertThat(failure.sqlState()).isEqualTo("23505");
    List<?> results =
        (List<?>)
            replica.call(script(List.of(Query.of("select n from t"), Query.of("select ?", "x"))));
    assertThat(results.stream().map(Replica::rowsOf))
        .containsExactly(List.of(List.of(1L)), List.of(List.of("x")));
  }

  @Test
  void aTransactionSaysWhichStatementFailedAndKeepsNone() {
    replica.run("create table t (n bigint primary key)");
    for (String faulty : List.of("insert into t values (1)", "select nothing", "drop table t")) {
      assertThat(
              replica.refusal(
                  ProcedureCall.transaction(
                      List.of(Query.of("insert into t values (1)"), Query.of(faulty)))))
          .hasMessageStartingWith("Statement 2 of 2: ");
    }
    assertThat(replica.valueOf("select count(*) from t")).isEqualTo(0L);
  }

  @Test
  void aChangeReturnsTheKeysThatAreWanted() {
    replica.run("create table t (id bigint generated always as identity primary key, n bigint)");
    String insert = "insert into t (n) values (7)";

    List<?> results =
        (List<?>)
            replica.call(
                ProcedureCall.transaction(
                    List.of(
                        Query.of(insert).returningKeys(),
                        Query.of(insert).returningKeys("n"),
                        Query.of(insert).returningKeysAt(1))));

    assertThat(results.stream().map(result -> rowsOf(result).get(0)))
        .containsExactly(List.of(1L), List.of(7L), List.of(3L));
  }

  @Test
  void referencesAreCheckedInBothDirections() {
    replica.run(
        "create table parent (id bigint primary key)",
        "create table child (id bigint primary key, parent bigint references parent)",
        "insert into parent values (1), (2), (3)",
        "insert into child values (1, 1), (2, 2)",
        "update child set parent = null where id = 2",
        "delete from parent where id = 2");

    for (String dangling :
        List.of(
            "insert into child values (3, 2)",
            "update child set parent = 9",
            "delete from parent",
            "update parent set id = id + 10")) {
      assertThat(replica.refusal(sql(dangling)).sqlState()).as(dangling).isEqualTo("23503");
    }
    replica.run("delete from child", "delete from parent");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "explain select 1",
        "explain analyze select 1",
        "show tables",
        "describe t",
        "explain delete from t"
      })
  void whatMayDifferBetweenReplicasIsRefused(String statement) {
    replica.run("create table t (n bigint)");

    assertThat(replica.refusal(sql(statement))).hasMessageContaining("A log carries no");
  }

  @Test
  void aStatementPastALimitIsRefusedAndTheLogGoesOn() {
    replica.run("create table t (n bigint primary key)", "insert into t values (0)");
    for (int round = 0; round < 12; round++) {
      replica.call(sql("insert into t select n + ? from t", 1 << round));
    }
    String digest = replica.digest();
    Map.of(
            "select count(*) from t a, t b, t c", "visit 10000000 rows",
            "select a.n, LONG || b.n from t a, t b", "hold 64 MiB",
            "create table u as select a.n, LONG || b.n as s from t a, t b", "hold 64 MiB",
            "insert into t select 4096 * (b.n + 1) + a.n from t a, t b where b.n < 25",
                "change 100000 rows",
            "select LONG from t", "1024 KiB")
        .forEach(
            (statement, limit) -> {
              CallFailedException failure =
                  replica.refusal(sql(statement.replace("LONG", "'" + "x".repeat(1000) + "'")));
              assertThat(failure).as(statement).hasMessageContaining(limit);
              assertThat(failure.sqlState()).startsWith("54");
            });

    assertThat(replica.digest()).isEqualTo(digest);
  }

  @Test
  @Tag("slow")
  void whetherACallPassesALimitDoesNotDependOnRowIdsOrOnTheCache() {
    String search =
        "select count(*) from t a where a.n between 290 and 310"
            + " and exists (select 1 from t b where b.n >= a.n and b.flag = 1)";
    Procedure repeat =
        Replica.procedure(
            call -> Rows.create().whole(call.table("t")),
            (txn, call) -> {
              txn.execute(
                  "select count(*) from t a, t b, t c where c.n < 9"); // That leaves a tenth.
              long runs = 0;
              while (catchThrowable(() -> txn.execute(search)) == null) {
                runs++;
              }
              return runs;
            });
    List<Object> runs = new ArrayList<>();
    for (int seed = 0; seed < 2; seed++) {
      List<Integer> keys = new ArrayList<>(IntStream.range(0, 1000).boxed().toList());
      if (seed > 0) {
        Collections.shuffle(keys, new Random(seed));
      }
      try (Replica each = Replica.inMemory(Procedures.none().with("repeat", 1, repeat))) {
        each.run("create table t (n bigint primary key, flag bigint)");
        each.call(
            ProcedureCall.transaction(
                keys.stream()
                    .map(n -> Query.of("insert into t values (?, ?)", n, n == 300 ? 1 : 0))
                    .toList()));
        if (seed > 0) {
          each.store.execute(search);
        }
        runs.add(each.call(ProcedureCall.of("repeat", 1)));
      }
    }

    assertThat(runs.get(0)).isEqualTo(runs.get(1)).isNotEqualTo(0L);
  }

  @Test
  void deepSqlEndsAlikeOnTheLogsThreadAndOnAWorker() {
    replica.run("create table t (n bigint)", "insert into t values (1)");
    for (int depth : new int[] {30, 200, 990, 5000}) {
      for (String statement :
          List.of(
              "select n" + " + n".repeat(depth) + " from t",
              "select " + "(".repeat(depth) + "n" + ")".repeat(depth) + " from t",
              "select n from t where " + "not ".repeat(depth) + "n = 1",
              "select n from t" + " union all select n from t".repeat(depth))) {
        ProcedureCall onWorker = ProcedureCall.of("query", 1, "t", statement);

        List<Outcome> outcomes = replica.apply(sql(statement), onWorker, transfer(0, 1, 1));

        assertThat(Outcome.toBytes(outcomes.subList(1, 2)))
            .isEqualTo(Outcome.toBytes(outcomes.subList(0, 1)));
      }
    }
  }

  @Test
  void aCallThatIsNotAdmittedFailsByItself() {
    replica.call(Replica.openAccounts());
    CallBatch admitted =
        replica.log.admit(
            batch(
                ProcedureCall.of("transfer", 2),
                ProcedureCall.of("qcc.other", 1),
                transfer(0, 1, 1)));

    List<Outcome> outcomes = replica.submit(CallBatch.fromBytes(admitted.toBytes())).join();

    assertThat(failureOf(outcomes.get(0))).hasMessageContaining("no version 2");
    assertThat(failureOf(outcomes.get(1)).sqlState()).isEqualTo("42883");
    assertThat(outcomes.get(2).value()).isEqualTo(99L);
  }

  @Test
  void aReplicaExplainsAChangeThatItsLogWouldNot() {
    replica.call(Replica.openAccounts());

    assertThat(
            replica.store.execute("explain update account set balance = 0 where id = 1").toList())
        .startsWith(List.of("update account"));
  }

  @Test
  void aFullBatchIsAdmittedThoughItsRefusalsAreLonger() {
    ProcedureCall filler = ProcedureCall.of("transfer", 1, new byte[250_000]);
    List<ProcedureCall> calls = new ArrayList<>(Collections.nCopies(8, filler));
    ProcedureCall unknown = ProcedureCall.of("x", 1);
    calls.addAll(
        Collections.nCopies((CallBatch.MAX_BYTES - 8 * filler.bytes()) / unknown.bytes(), unknown));

    CallBatch admitted = replica.log.admit(batch(calls.toArray(ProcedureCall[]::new)));

    assertThat(replica.submit(CallBatch.fromBytes(admitted.toBytes())).join()).hasSameSizeAs(calls);
  }
}
