package io.qcc.store.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.OrderAudit;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.model.RandomTransactions.Mix;
import io.qcc.store.model.Transaction.Expectation;
import io.qcc.store.model.Transaction.Outcome;
import io.qcc.store.model.Transaction.Way;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random transactions and migrations, in an order that is known, give what the {@link Model} gives:
 * each value that a body sees, each generated key, and each refusal.
 */
class SerialModelTest {
  private static final SimulatedStore SMALL = new SimulatedStore(400_000, 20_000, false);

  private final Set<String> ends = new HashSet<>();
  private SimulatedDisk disk = new SimulatedDisk();
  private Model model = Model.empty();
  private Venue venue;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("qcc.tortureRounds", 3) + 1);
  }

  @AfterEach
  void close() {
    venue.close();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void aStoreAgreesWithTheModelInEveryWayAndAfterReopening(int seed) throws Exception {
    SplittableRandom random = new SplittableRandom(seed);
    RandomTransactions transactions = new RandomTransactions(random, true);
    boolean durable = seed % 2 == 0;
    venue = Venue.createIn(durable ? SMALL.open(disk) : Store.inMemory());
    for (int step = 1; step <= 600; step++) {
      transactions.from(model);
      if (step % 30 == 0) {
        check(Stream.generate(() -> transactions.body(Way.ORDERED)).limit(25).toList());
      } else {
        check(List.of(transactions.next(step % 100 < 70 ? Mix.EVERYTHING : Mix.RULES)));
      }
      if (step % 100 == 0) {
        if (durable) {
          reopen(new Random(random.nextLong()));
        }
        OrderAudit.check(venue.store);
        check(List.of(Transaction.readingAll()));
      }
    }
    assertThat(ends).contains(Transaction.COMMITTED, Transaction.ROLLED_BACK, "23505", "23514");
  }

  /** Starts all before it waits for one. */
  private void check(List<Transaction> batch) throws InterruptedException {
    List<CompletableFuture<Outcome>> outcomes = new ArrayList<>();
    for (Transaction each : batch) {
      outcomes.add(venue.start(each));
    }
    for (int i = 0; i < batch.size(); i++) {
      Outcome outcome = outcomes.get(i).join();
      Expectation expected = batch.get(i).expectIn(model, List.of());
      assertThat(expected.allows(outcome))
          .withFailMessage(
              "%s%nin %s%ngave %s%nand not %s, %s",
              batch.get(i), model, outcome, expected.seen(), expected.ends())
          .isTrue();
      ends.add(outcome.end());
      model = expected.after();
    }
  }

  /** Opens what a close leaves, or what a power cut would have left just before it. */
  private void reopen(Random random) throws IOException {
    SimulatedDisk cut = disk.afterPowerLoss(random);
    venue.close();
    disk = random.nextInt(3) == 0 ? disk : cut;
    venue = new Venue(SMALL.open(disk), venue.names);
  }
}
