package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.NOON;
import static io.qcc.store.Replica.batch;
import static io.qcc.store.Replica.transfer;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ProcedureCrashTest {
  private static final SimulatedStore SMALL = new SimulatedStore(256 << 10, 1 << 20, false);
  private static final long SEED = 7;
  private static final int ENTRIES = 12;

  @Test
  void aPowerCutLeavesAPrefixAndAReplayGivesTheFirstAnswers() throws IOException {
    cutAtEach(13);
  }

  @Test
  @Tag("slow")
  void soDoesOneAtAnyWrite() throws IOException {
    cutAtEach(1);
  }

  private static void cutAtEach(int operations) throws IOException {
    RandomLog log = new RandomLog(SEED, ENTRIES);
    List<String> answers = new ArrayList<>();
    List<String> digests = new ArrayList<>();
    SimulatedDisk first = new SimulatedDisk();
    RandomLog.seeded(SMALL.open(first), new Random(SEED)).close();
    open(first).close();
    try (Replica model = open(first.copy())) {
      digests.add(model.digest());
      for (int position = 0; position < ENTRIES; position++) {
        answers.add(log.apply(model, position));
        digests.add(model.digest());
      }
    }
    Set<Long> prefixes = ConcurrentHashMap.newKeySet();
    boolean wasCut = true;
    for (int nth = 0; wasCut; nth += operations) {
      Random random = new Random(SEED + nth);
      SimulatedDisk disk = first.copy();
      long durable = applyUntilCut(log, disk, nth);
      wasCut = disk.hasFailed();
      try (Replica replica = open(disk.afterPowerLoss(random))) {
        int applied = (int) replica.log.appliedPosition();
        prefixes.add((long) applied);
        assertThat((long) applied).as("seed %d, cut %d", SEED, nth).isGreaterThanOrEqualTo(durable);
        assertThat(replica.digest())
            .as("seed %d, cut %d", SEED, nth)
            .isEqualTo(digests.get(applied + 1));
        for (int position = random.nextInt(applied + 2); position < ENTRIES; position++) {
          assertThat(log.apply(replica, position))
              .as("seed %d, cut %d", SEED, nth)
              .isEqualTo(answers.get(position));
        }
        assertThat(replica.digest()).isEqualTo(digests.get(ENTRIES));
      }
    }
    assertThat(prefixes).hasSizeGreaterThan(3);
  }

  @Test
  void aMissingProcedureFailsTheStoreAndNoPartOfItsEntryIsSeenOrKept() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    CallBatch entry =
        batch(
            transfer(0, 1, 5),
            sql("alter table account add column note text"),
            ProcedureCall.of("transfer", 2, 0, 1, 5));
    try (Replica replica = open(disk)) {
      replica.call(Replica.openAccounts());
      replica.store.checkpoint();

      assertThatThrownBy(replica.submit(entry)::join)
          .hasStackTraceContaining("version 2 of the procedure");
      for (Runnable use :
          List.<Runnable>of(
              () -> replica.valueOf("select balance from account where id = 0"),
              () -> replica.valueOf("select min(balance) from account"),
              () -> {
                try (SqlTransaction txn = replica.store.begin()) {
                  txn.execute("select min(balance) from account");
                }
              },
              replica.store::snapshot,
              replica.store::checkpoint)) {
        assertThatThrownBy(use::run).isInstanceOf(StoreFailedException.class);
      }
      assertThatThrownBy(replica.log.barrier()::join)
          .hasCauseInstanceOf(StoreFailedException.class);
    }
    Procedures upgraded = Replica.BANK.with("transfer", 2, Replica.BANK.find("transfer", 1));
    try (Replica replica = new Replica(SMALL.open(disk), upgraded, 1)) {
      assertThat(replica.log.appliedPosition()).isZero();
      assertThat(replica.submit(entry).join().get(2).value()).isEqualTo(90L);
    }
  }

  @Test
  void closingAppliesWhatIsQueuedAndMakesItDurable() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Replica replica = open(disk)) {
      List<CompletableFuture<?>> queued = new ArrayList<>();
      queued.add(replica.log.submit(0, NOON, 0, batch(Replica.openAccounts())));
      for (int position = 1; position < 100; position++) {
        queued.add(replica.log.submit(position, NOON, 0, batch(transfer(0, 1, 1))));
      }
      replica.log.close();

      assertThat(queued).allMatch(CompletableFuture::isDone);
      assertThatThrownBy(replica.log::barrier).hasMessageContaining("closed");
      try (Replica reopened = open(disk.afterPowerLoss(new Random(SEED)))) {
        assertThat(reopened.valueOf("select balance from account where id = 0")).isEqualTo(1L);
      }
    }
  }

  @Test
  void closingThrowsIfItsCheckpointFails() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Replica replica = open(disk)) {
      replica.call(Replica.openAccounts());
      disk.failAt(0, false);

      assertThatThrownBy(replica.log::close).isInstanceOf(StoreFailedException.class);
    }
  }

  @Test
  void pagesAreEvictedAndADroppedTableGivesItsSpaceBack() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    try (Replica replica = open(disk)) {
      replica.run("create table t (n bigint, s text)", "insert into t values (1, 'x')");
      for (int round = 0; round < 14; round++) {
        replica.call(
            sql(
                "insert into t select n + ?, ? || (n + ?) from t",
                1 << round,
                "x".repeat(200),
                1 << round));
      }
      assertThat(disk.usedBytes()).as("evicted before any checkpoint").isGreaterThan(1 << 20);
      assertThat(replica.valueOf("select count(distinct s) from t")).isEqualTo(1L << 14);
      replica.store.checkpoint();
      replica.run("drop table t");
    }
    assertThat(disk.usedBytes()).isLessThan(1 << 20);
  }

  /** Returns the position of the last checkpoint that was acknowledged. */
  private static long applyUntilCut(RandomLog log, SimulatedDisk disk, int nth) throws IOException {
    AtomicLong durable = new AtomicLong(-1);
    Replica replica = open(disk);
    disk.failAt(nth, true);
    Throwable failure =
        catchThrowable(
            () -> {
              try (replica) {
                for (int position = 0; position < ENTRIES; position++) {
                  log.apply(replica, position);
                  if (position % 4 == 2) {
                    replica.store.checkpoint();
                    durable.set(position);
                  }
                }
              }
            });
    if (failure != null) {
      assertThat(failure).hasStackTraceContaining(SimulatedDisk.FAILURE);
    }
    return durable.get();
  }

  private static Replica open(SimulatedDisk disk) throws IOException {
    return new Replica(SMALL.open(disk), RandomLog.PROCEDURES, 2);
  }
}
