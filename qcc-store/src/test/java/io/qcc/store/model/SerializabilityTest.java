package io.qcc.store.model;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.OrderAudit;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.model.RandomTransactions.Mix;
import io.qcc.store.model.SerialOrders.Call;
import io.qcc.store.model.Transaction.Outcome;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Threads run random transactions of every way at once: on rows, prefixes and tables, with sums,
 * unique values and generated keys, beside short queries, statements and migrations. Some serial
 * order must explain all that they saw.
 */
@ParameterizedClass(name = "durable: {0}")
@ValueSource(booleans = {false, true})
class SerializabilityTest {
  private static final int THREADS = 4;
  private static final int CALLS = 25;

  @RegisterExtension final Actors actors = new Actors();
  @Parameter boolean durable;

  private final AtomicLong clock = new AtomicLong();

  @Test
  void aHistoryIsStrictlySerializable() throws Exception {
    play(0, 20);
  }

  @Tag("slow")
  @Test
  @Timeout(1800)
  void soAreManyMore() throws Exception {
    for (int seed = 1; seed <= Integer.getInteger("qcc.tortureRounds", 3); seed++) {
      play(seed, 40);
    }
  }

  private void play(int seed, int rounds) throws Exception {
    SplittableRandom random = new SplittableRandom(seed);
    // A flush that gives way leaves commits applied and not yet durable, as a real one does.
    SimulatedDisk disk = new SimulatedDisk().observe(Thread::yield);
    SimulatedStore small = new SimulatedStore(400_000, 20_000, false);
    try (Venue venue = Venue.createIn(durable ? small.open(disk) : Store.inMemory())) {
      Set<Model> states = Set.of(Model.empty());
      for (int round = 0; round < rounds; round++) {
        List<List<Call>> history = race(venue, mixOf(round), states.iterator().next(), random);
        try {
          states = new SerialOrders(history).endsFrom(states);
        } catch (AssertionError e) {
          throw new AssertionError("seed " + seed + ", round " + round, e);
        }
      }
      OrderAudit.check(venue.store);
      assertThat(venue.store.stats().commits()).isGreaterThan(rounds * CALLS);
    }
  }

  private List<List<Call>> race(Venue venue, Mix mix, Model start, SplittableRandom random)
      throws InterruptedException {
    RandomTransactions transactions = new RandomTransactions(random, false).from(start);
    List<List<Transaction>> shares =
        Stream.generate(() -> Stream.generate(() -> transactions.next(mix)).limit(CALLS).toList())
            .limit(THREADS)
            .toList();
    List<List<Call>> history = Stream.<List<Call>>generate(ArrayList::new).limit(THREADS).toList();
    actors.runAll(
        THREADS,
        thread -> {
          for (Transaction each : shares.get(thread)) {
            history.get(thread).add(call(venue, each));
          }
        });
    history.get(0).add(call(venue, Transaction.readingAll()));
    return history;
  }

  private static Mix mixOf(int round) {
    return Mix.values()[round % Mix.values().length];
  }

  private Call call(Venue venue, Transaction transaction) throws InterruptedException {
    long start = clock.incrementAndGet();
    Outcome outcome = venue.start(transaction).join();
    return new Call(transaction, start, clock.incrementAndGet(), outcome);
  }
}
