package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.NOON;
import static io.qcc.store.Replica.batch;
import static io.qcc.store.Replica.rowsOf;
import static io.qcc.store.Replica.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryTimedOutException;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test stops the log in the middle of an entry, and looks at the store from outside. */
class ProcedurePrefixTest {
  private static final SimulatedStore STORE = new SimulatedStore(1 << 20, 1 << 20, false);
  private static final ProcedureCall PAUSE = ProcedureCall.of("pause", 1);
  private static final String SHORT_QUERY = "select balance from account where id = 0";
  private static final String SCAN = "select min(balance) from account";

  private final CompletableFuture<Void> paused = new CompletableFuture<>();
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();
  private final SimulatedDisk disk = new SimulatedDisk();
  private Replica replica;

  @BeforeEach
  void open() throws IOException {
    Procedure pause =
        Replica.procedure(
            call -> Rows.writing(call.table("account"), 0L),
            (txn, call) -> {
              paused.complete(null);
              return resumed.join();
            });
    replica = new Replica(STORE.open(disk), Replica.BANK.with("pause", 1, pause), 2);
    replica.call(Replica.openAccounts());
  }

  @AfterEach
  void close() {
    resumed.complete(null);
    replica.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {SHORT_QUERY, SCAN})
  void aQueryShowsAllOfAnEntry(String query) {
    assertThat(amidTwoTransfers(() -> replica.valueOf(query))).isEqualTo(80L);
  }

  @Test
  void aTransactionOfQueriesShowsAllOfAnEntry() {
    Supplier<Object> read =
        () -> {
          try (SqlTransaction txn = replica.store.begin()) {
            Object first = rowsOf(txn.execute(SHORT_QUERY)).get(0).get(0);
            assertThat(txn.execute(SCAN)).containsExactly(List.of(first));
            txn.commit();
            return first;
          }
        };

    assertThat(amidTwoTransfers(read)).isEqualTo(80L);
  }

  @Test
  void aBackupHasAllOfAnEntryAndItsPosition(@TempDir Path folder) throws IOException {
    try (Snapshot snapshot = amidTwoTransfers(replica.store::snapshot)) {
      replica.call(transfer(0, 1, 10));
      snapshot.backUp(folder);
    }

    requireBothTransfers(Store.open(folder));
  }

  @Test
  void aCheckpointHasAllOfAnEntryThoughThatChangesTheSchemaWhileItWaits() throws IOException {
    amidTwoTransfers(
        () -> {
          replica.store.checkpoint();
          return true;
        });

    requireBothTransfers(STORE.open(disk.afterPowerLoss(new Random(1))));
  }

  @Test
  void theCatalogOfHalfAnEntryIsNotShown() {
    replica.run("create table t (n bigint)");
    CompletableFuture<?> entry =
        replica.submit(batch(sql("drop table t"), PAUSE, sql("create table t as select 5 as n")));
    paused.join();

    assertThat(replica.store.findTable("t")).isPresent();
    assertThat(resumeOnceItWaits(() -> replica.valueOf("select n from t"))).isEqualTo(5L);
    entry.join();
  }

  @ParameterizedTest
  @ValueSource(strings = {SHORT_QUERY, SCAN})
  void aQueryThatWaitsForAnEntryHeedsItsTimeOutAndAnInterrupt(String query) {
    CompletableFuture<?> entry = replica.submit(batch(PAUSE));
    paused.join();

    assertThatThrownBy(() -> replica.store.execute(Query.of(query).timeout(Duration.ofMillis(100))))
        .isInstanceOf(QueryTimedOutException.class);
    try (SqlTransaction txn = replica.store.begin()) {
      assertThatThrownBy(() -> txn.execute(Query.of(query).timeout(Duration.ofMillis(100))))
          .isInstanceOf(QueryTimedOutException.class);
    }
    CompletableFuture<Object> read = new CompletableFuture<>();
    startUntilItWaits(() -> replica.valueOf(query), read).interrupt();
    assertThatThrownBy(read::join).hasCauseInstanceOf(QueryCancelledException.class);
    assertThat(entry).isNotDone();
  }

  @Test
  void aSnapshotOfTheLogHasWhatWasSubmittedAndNothingLater() {
    CompletableFuture<?> earlier = replica.log.submit(1, NOON, 0, batch(PAUSE, transfer(0, 1, 10)));
    CompletableFuture<Long> barrier = replica.log.barrier();
    CompletableFuture<Snapshot> taken = replica.log.snapshot();
    CompletableFuture<?> later = replica.log.submit(5, NOON, 0, batch(transfer(0, 1, 10)));
    paused.join();
    assertThat(barrier).isNotDone();
    resumed.complete(null);
    CompletableFuture.allOf(earlier, later).join();

    assertThat(barrier.join()).isEqualTo(1);
    try (Snapshot snapshot = taken.join()) {
      assertThat(snapshot.appliedPosition()).isEqualTo(1);
      assertThat(snapshot.query(SHORT_QUERY)).containsExactly(List.of(90L));
    }
  }

  private static void requireBothTransfers(Store store) {
    try (Replica copy = new Replica(store, Replica.BANK, 1)) {
      assertThat(copy.log.appliedPosition()).isEqualTo(1);
      assertThat(copy.valueOf(SHORT_QUERY)).isEqualTo(80L);
    }
  }

  private <T> T amidTwoTransfers(Supplier<T> reader) {
    CompletableFuture<?> entry =
        replica.submit(
            batch(transfer(0, 1, 10), PAUSE, transfer(0, 1, 10), sql("create table t (n bigint)")));
    paused.join();
    T seen = resumeOnceItWaits(reader);
    entry.join();
    return seen;
  }

  private <T> T resumeOnceItWaits(Supplier<T> reader) {
    CompletableFuture<T> seen = new CompletableFuture<>();
    startUntilItWaits(reader, seen);
    resumed.complete(null);
    return seen.join();
  }

  /** Returns once the reader waits at the gate, or has ended. */
  private static <T> Thread startUntilItWaits(Supplier<T> reader, CompletableFuture<T> seen) {
    CompletableFuture<Thread> started = new CompletableFuture<>();
    CompletableFuture<T> done =
        seen.completeAsync(
            reader,
            task -> {
              Thread thread = new Thread(task);
              thread.start();
              started.complete(thread);
            });
    Thread thread = started.join();
    Eventually.until(
        "it waits or has ended",
        () ->
            done.isDone()
                || Arrays.stream(thread.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("awaitGap")));
    return thread;
  }
}
