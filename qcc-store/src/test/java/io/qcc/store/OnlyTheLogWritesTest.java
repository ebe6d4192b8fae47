package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.schema.Type;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OnlyTheLogWritesTest {
  private static final SimulatedStore STORE = new SimulatedStore(1 << 20, 1 << 20, false);
  private static final String CHANGE = "update account set balance = 0 where id = 1";

  @Test
  void everyOtherWayInIsRefused(@TempDir Path folder) throws IOException {
    Path csv = Files.writeString(folder.resolve("more.csv"), "id,balance\n20,1\n");
    try (Replica replica = Replica.inMemory(Replica.BANK)) {
      replica.call(Replica.openAccounts());
      Store store = replica.store;
      Table accounts = store.table("account");
      Rows rows = Rows.writing(accounts, 1L);
      String digest = replica.digest();

      List<Body<Exception>> ways =
          List.of(
              none -> store.run(rows, txn -> txn.execute(CHANGE)),
              none -> store.tryRun(rows, Duration.ofMinutes(1), txn -> txn.execute(CHANGE)),
              none -> store.runOpportunistically(rows, txn -> txn.execute(CHANGE)),
              none -> store.runDiscovering(rows, txn -> rows, txn -> txn.execute(CHANGE)),
              none -> store.callAsync(rows, Runnable::run, txn -> txn.execute(CHANGE)).join(),
              none -> store.ordered(1),
              none -> store.load(CsvLoad.of(csv)),
              none -> store.execute(CHANGE),
              none -> store.execute("delete from account"),
              none -> store.execute("create index i on account (balance)"),
              none -> store.executeAll(List.of(Query.of(CHANGE))),
              none -> store.createTable(accounts.schema()),
              none -> store.dropTable("account"),
              none -> accounts.addColumn("more", Type.INTEGER),
              none -> {
                try (SqlTransaction txn = store.begin()) {
                  txn.execute(CHANGE);
                  txn.commit();
                }
              });
      for (Body<Exception> way : ways) {
        assertThatThrownBy(() -> way.run(null), "way %d", ways.indexOf(way))
            .isInstanceOf(InvalidStateException.class)
            .hasMessageContaining("follows the log");
      }
      assertThat(replica.digest()).isEqualTo(digest);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aProcedureCanUseNothingButItsWorkspace(boolean whileDeclaring) {
    List<Runnable> ways = new ArrayList<>();
    Procedure trying =
        Replica.procedure(
            call -> {
              if (whileDeclaring) {
                ways.get((int) call.getLong(0)).run();
              }
              return Rows.create();
            },
            (txn, call) -> {
              ways.get((int) call.getLong(0)).run();
              return null;
            });
    try (Replica replica =
        new Replica(Store.inMemory(), Procedures.none().with("try", 1, trying), 2)) {
      replica.call(Replica.openAccounts());
      Store store = replica.store;
      Rows rows = Rows.writing(store.table("account"), 1L);
      String digest = replica.digest();
      try (Snapshot old = store.snapshot();
          SqlTransaction begun = store.begin()) {
        begun.execute("select * from account");
        Collections.addAll(
            ways,
            () -> store.execute("select * from account where id = 1"),
            () -> store.execute("select sum(balance) from account"),
            () -> store.execute("select now()"),
            () -> store.execute(CHANGE),
            () -> store.executeAll(List.of(Query.of("select * from account where id = 1"))),
            () -> store.run(rows, txn -> txn.execute(CHANGE)),
            () -> store.callAsync(rows, Runnable::run, txn -> txn.execute(CHANGE)).isDone(),
            () -> store.dropTable("account"),
            () -> old.query("select * from account"),
            () -> begun.execute("select * from account"),
            () -> replica.log.barrier().isDone(),
            old::digest,
            store::snapshot,
            store::checkpoint,
            replica.log::close,
            store::close);
        ProcedureCall[] calls =
            IntStream.range(0, ways.size())
                .mapToObj(way -> ProcedureCall.of("try", 1, way))
                .toArray(ProcedureCall[]::new);

        assertThat(replica.apply(calls))
            .extracting(outcome -> outcome.isFailure() ? failureOf(outcome).sqlState() : "allowed")
            .isSubsetOf("25001", "25006");
      }
      assertThat(replica.digest()).isEqualTo(digest);
    }
  }

  @Test
  void aProcedureReadsOnlyWhatItHasDeclared() {
    try (Replica replica = Replica.inMemory(Replica.BANK)) {
      replica.call(Replica.openAccounts());
      replica.run("create table t (n bigint)");

      assertThat(
              replica
                  .refusal(ProcedureCall.of("query", 1, "t", "select * from account"))
                  .sqlState())
          .isEqualTo("42501");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from qcc_requests",
        "delete from QCC_REQUESTS",
        "drop table qcc_requests",
        "drop index qcc_requests_by_expiry",
        "alter table qcc_requests add column n bigint",
        "alter table qcc_requests rename to mine",
        "create index mine on qcc_requests (part)",
        "create view mine as select * from qcc_requests",
        "create materialized view mine as select part, count(*) as n from qcc_requests group by part",
        "create table mine as select * from qcc_requests",
        "create table mine (a text, b bigint, foreign key (a, b) references qcc_requests)",
        "insert into t values ((select count(*) from qcc_requests))",
        "insert into t values (1) returning (select count(*) from qcc_requests)"
      })
  void theLogsOwnTableIsInNoListingAndNoCall(String statement) {
    try (Replica replica = Replica.inMemory(Replica.BANK)) {
      replica.run("create table t (n bigint)");

      assertThat(replica.refusal(sql(statement))).hasMessageContaining("the log's own");
      assertThat(replica.refusal(ProcedureCall.of("query", 1, "qcc_requests", "select 1")))
          .hasMessageContaining("the log's own");
      assertThat(replica.store.tables()).extracting(Table::name).containsExactly("t");
      assertThat(replica.store.execute("show tables")).containsExactly(List.of("t", "table"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select * from qcc_reqests",
        "select * from t",
        "drop table qcc_reqests",
        "drop index qcc_reqests_by_expiry"
      })
  void theLogsOwnTableIsInNoHint(String statement) {
    try (Replica replica = Replica.inMemory(Replica.BANK)) {
      assertThat(replica.refusal(sql(statement)))
          .hasMessageContaining("There is no")
          .hasMessageNotContaining("qcc_requests");
    }
  }

  @Test
  void aStoreFollowsOneLogOnceAtATime() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Replica replica = new Replica(STORE.open(disk), Replica.BANK, 1)) {
      assertThatThrownBy(() -> replica.store.follow("log", Replica.BANK, 1))
          .hasMessageContaining("open already");
      replica.log.close();
      assertThatThrownBy(() -> replica.store.follow("other", Replica.BANK, 1))
          .hasMessageContainingAll("log log", "log other");
      assertThat(replica.store.follow("log", Replica.BANK, 1).barrier().join()).isEqualTo(-1);
    }
    try (Store store = STORE.open(disk.readOnly())) {
      assertThatThrownBy(() -> store.follow("log", Replica.BANK, 1))
          .hasMessageContaining("read-only");
    }
  }

  @Test
  void aStoreWithOtherPositionsOrTheLogsNameIsLeftAsItWas() {
    try (Store named = Store.inMemory();
        Store ordered = Store.inMemory()) {
      named.execute("create table QCC_requests (n bigint)");
      try (OrderedLog log = ordered.ordered(1)) {
        log.execute(0, Rows.create(), txn -> {});
      }

      assertThatThrownBy(() -> named.follow("log", Replica.BANK, 1))
          .hasMessageContaining("needs the name qcc_requests");
      assertThatThrownBy(() -> ordered.follow("log", Replica.BANK, 1))
          .hasMessageContaining("positions of an ordered log");
      assertThat(named.execute("insert into qcc_requests values (1)").changedRows()).hasValue(1);
      assertThat(named.tables()).hasSize(1);
    }
  }

  @Test
  void aTableThatIsAboutToBeCommittedIsRefusedOnceTheStoreFollowsALog() {
    try (Store store = Store.inMemory()) {
      CompletableFuture<?> creating;
      store.database.checkpointLock.lock();
      try {
        creating =
            CompletableFuture.supplyAsync(
                () -> store.execute("create table t (n bigint)"), task -> new Thread(task).start());
        Eventually.until("it waits to commit", store.database.checkpointLock::hasQueuedThreads);
        store.follow("log", Replica.BANK, 1);
      } finally {
        store.database.checkpointLock.unlock();
      }

      assertThatThrownBy(creating::join).hasMessageContaining("follows the log");
      assertThat(store.tables()).isEmpty();
    }
  }

  @Test
  void followingWaitsForARunningTransactionAndRefusesAQueuedOne() {
    try (Store store = Store.inMemory()) {
      store.execute("create table account as select 1 as id, 5 as balance");
      Rows rows = Rows.create().whole(store.table("account"));
      CompletableFuture<Void> inTurn = new CompletableFuture<>();
      CompletableFuture<Void> mayEnd = new CompletableFuture<>();
      CompletableFuture<?> running =
          store.callAsync(
              rows,
              task -> new Thread(task).start(),
              txn -> {
                inTurn.complete(null);
                mayEnd.join();
                return txn.execute(CHANGE);
              });
      inTurn.join();
      CompletableFuture<?> following =
          CompletableFuture.supplyAsync(
              () -> store.follow("log", Replica.BANK, 1), task -> new Thread(task).start());
      Eventually.until(
          "it waits for the table", () -> following.isDone() || store.dump().lines().size() > 1);
      CompletableFuture<?> queued;
      try {
        queued =
            store.callAsync(
                rows,
                task -> new Thread(task).start(),
                txn -> txn.execute("select * from account"));
      } finally {
        mayEnd.complete(null);
      }
      CompletableFuture.allOf(running, following).join();

      assertThatThrownBy(queued::join).hasMessageContaining("follows the log");
      assertThat(store.execute("select balance from account")).containsExactly(List.of(0L));
    }
  }
}
