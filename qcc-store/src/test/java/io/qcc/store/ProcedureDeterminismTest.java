package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.StoreFailedException;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ProcedureDeterminismTest {
  private static final SimulatedStore SMALL = new SimulatedStore(64 << 10, 1 << 20, false);
  private static final int ENTRIES = 120;

  @ParameterizedTest(name = "seed {0}")
  @ValueSource(longs = {1, 2, 3})
  void replicasAgreeWhateverTheirRowIdsThreadsMemoryAndRestarts(long seed) throws IOException {
    RandomLog log = new RandomLog(seed, ENTRIES);
    Random random = new Random(seed);
    SimulatedDisk disk = new SimulatedDisk();
    Replica other =
        new Replica(RandomLog.seeded(SMALL.open(disk), random), RandomLog.PROCEDURES, 4);
    try (Replica plain =
        new Replica(RandomLog.seeded(Store.inMemory(), random), RandomLog.PROCEDURES, 1)) {
      for (int position = 0; position < ENTRIES; position++) {
        assertThat(log.apply(other, position))
            .as("seed %d, entry %d", seed, position)
            .isEqualTo(log.apply(plain, position));
        assertThat(other.digest())
            .as("seed %d, entry %d", seed, position)
            .isEqualTo(plain.digest());
        if (position % 25 == 24) {
          if (random.nextBoolean()) {
            disk = new SimulatedDisk();
            SimulatedStore.backUp(other.store, disk);
          }
          other.close();
          other = new Replica(SMALL.open(disk), RandomLog.PROCEDURES, 1 + random.nextInt(4));
        }
      }
    } finally {
      other.close();
    }
  }

  @Test
  @Tag("slow")
  void soTheyDoWithManySeeds() throws IOException {
    for (long seed = 4; seed < 20; seed++) {
      replicasAgreeWhateverTheirRowIdsThreadsMemoryAndRestarts(seed);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "create table copy as select * from heap limit 5",
        "alter table heap add column id bigint generated always as identity primary key"
      })
  void aChangeOfTheSchemaDoesNotGoByRowIds(String statement) {
    Set<String> digests = ConcurrentHashMap.newKeySet();
    for (int seed = 0; seed < 3; seed++) {
      try (Replica replica =
          new Replica(RandomLog.seeded(Store.inMemory(), new Random(seed)), Procedures.none(), 1)) {
        replica.run(statement);
        digests.add(replica.digest());
      }
    }
    assertThat(digests).hasSize(1);
  }

  @Test
  void callsThatShareNoRowRunTogether() {
    CountDownLatch both = new CountDownLatch(2);
    Procedure meet =
        new Procedure() {
          @Override
          public Rows rows(Invocation call) {
            return Rows.writing(call.table("account"), call.getLong(0));
          }

          @Override
          public Object run(Workspace txn, Invocation call) throws InterruptedException {
            both.countDown();
            return both.await(1, TimeUnit.MINUTES);
          }
        };
    try (Replica replica =
        new Replica(Store.inMemory(), Procedures.none().with("meet", 1, meet), 2)) {
      replica.call(Replica.openAccounts());

      assertThat(replica.apply(ProcedureCall.of("meet", 1, 1), ProcedureCall.of("meet", 1, 2)))
          .extracting(Outcome::value)
          .containsExactly(true, true);
    }
  }

  @Test
  void aFullStackOrHeapFailsTheStoreAndIsNoOutcome() {
    for (Error error : List.of(new StackOverflowError(), new OutOfMemoryError())) {
      Procedure wrapping =
          Replica.procedure(
              call -> Rows.create(),
              (txn, call) -> {
                throw new IllegalArgumentException(error);
              });
      for (int threads = 1; threads <= 2; threads++) {
        try (Replica replica =
            new Replica(Store.inMemory(), Procedures.none().with("p", 1, wrapping), threads)) {
          ProcedureCall call = ProcedureCall.of("p", 1);

          assertThatThrownBy(() -> replica.apply(call, call))
              .hasCauseInstanceOf(StoreFailedException.class);
          assertThat(replica.log.appliedPosition()).isEqualTo(-1);
        }
      }
    }
  }

  @Test
  void aRefusalForWantOfStackCannotBeSwallowed() {
    Procedure hiding =
        Replica.procedure(
            call -> Rows.create(),
            (txn, call) -> nearTheEndOfTheStack(() -> queryNearTheEndOfTheStack(txn, 0)));
    try (Replica replica =
        new Replica(Store.inMemory(), Procedures.none().with("p", 1, hiding), 2)) {
      ProcedureCall call = ProcedureCall.of("p", 1);
      // No class is to be initialized with a full stack, since it would stay unusable.
      replica.run("select abs(abs(1))");
      replica.refusal(ProcedureCall.sql("select abs("));
      aFullStackOrHeapFailsTheStoreAndIsNoOutcome();

      assertThatThrownBy(() -> replica.apply(call, call))
          .hasCauseInstanceOf(StoreFailedException.class);
    }
  }

  @Test
  void anInterruptEndsWithItsCall() {
    Procedure interrupting =
        Replica.procedure(
            call -> Rows.create(),
            (txn, call) -> {
              boolean before = Thread.currentThread().isInterrupted();
              Thread.currentThread().interrupt();
              return before;
            });
    try (Replica replica = Replica.inMemory(Procedures.none().with("p", 1, interrupting))) {
      assertThat(replica.apply(ProcedureCall.of("p", 1), ProcedureCall.of("p", 1)))
          .extracting(Outcome::value)
          .containsExactly(false, false);
    }
  }

  /**
   * Runs ever nearer to the end of the stack until a query is refused, and swallows that. The query
   * needs far more stack than a step takes, so the store has the room to note the refusal.
   */
  private static int queryNearTheEndOfTheStack(Workspace txn, int steps) {
    try {
      txn.execute("select " + "abs(".repeat(30) + steps + ")".repeat(30));
    } catch (InvalidRequestException | StoreFailedException swallowed) {
      return steps;
    }
    return deeper(20, () -> queryNearTheEndOfTheStack(txn, steps + 1));
  }

  private static int deeper(int frames, IntSupplier work) {
    return frames == 0 ? work.getAsInt() : deeper(frames - 1, work);
  }

  /** Fills the stack, and returns how many frames are still to be left before the work runs. */
  private static int nearTheEndOfTheStack(Runnable work) {
    int frames;
    try {
      frames = nearTheEndOfTheStack(work);
    } catch (StackOverflowError end) {
      return 5_000;
    }
    if (frames == 0) {
      work.run();
    }
    return frames - 1;
  }
}
