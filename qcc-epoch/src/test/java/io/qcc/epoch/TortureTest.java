package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** After rcutorture: retired objects are poisoned and reused, and readers check what they hold. */
class TortureTest {
  private static final int ROUNDS = Integer.getInteger("qcc.tortureRounds", 3);

  @RegisterExtension final Actors actors = new Actors();
  private final Queue<Item> pool = new ConcurrentLinkedQueue<>();
  private final AtomicInteger outstanding = new AtomicInteger();
  private final AtomicInteger faults = new AtomicInteger();

  enum Flavour {
    GUARD,
    QUIESCENT,
    PIN
  }

  static Stream<Arguments> flavoursAndContainers() {
    return Stream.of(Flavour.values())
        .flatMap(
            flavour ->
                Stream.of("cell", "map", "list", "queue", "stack", "synchronize")
                    .filter(kind -> flavour != Flavour.PIN || !kind.equals("synchronize"))
                    .map(kind -> Arguments.of(flavour, kind)));
  }

  @ParameterizedTest(name = "{0} on {1}")
  @MethodSource("flavoursAndContainers")
  void noReaderSeesPoisonAndEveryValueIsReclaimedOnce(Flavour flavour, String kind) {
    for (int seed = 0; seed < ROUNDS; seed++) {
      torture(EpochDomain.create(), flavour, kind, seed);

      assertThat(faults).as("faults with seed %d", seed).hasValue(0);
      assertThat(outstanding).as("unreclaimed with seed %d", seed).hasValue(0);
    }
  }

  @ParameterizedTest(name = "{0} on {1}")
  @MethodSource("flavoursAndContainers")
  void aGracePeriodCutShortIsCaught(Flavour flavour, String kind) {
    for (int seed = 0; seed < 200 && faults.get() == 0; seed++) {
      torture(BlindRegistry.domain(), flavour, kind, seed);
    }
    assertThat(faults).hasPositiveValue();
  }

  private void torture(EpochDomain domain, Flavour flavour, String kind, long seed) {
    try (domain) {
      Subject subject = subject(domain, kind);
      AtomicInteger readersLeft = new AtomicInteger(3);
      actors.runAll(
          5,
          number -> {
            Random random = new Random(seed * 5 + number);
            for (int life = 0; number < 3 && life < 4; life++) {
              actors.run("reader", () -> read(domain, flavour, subject, random)).join();
            }
            readersLeft.addAndGet(number < 3 ? -1 : 0);
            while (number >= 3 && readersLeft.get() > 0) {
              subject.replace.accept(fresh());
              dawdle(random);
            }
          });
      subject.clear.run();
    }
  }

  private void read(EpochDomain domain, Flavour flavour, Subject subject, Random random) {
    try (QuiescentReader reader = domain.register(() -> {})) {
      for (int i = 0; i < 100; i++) {
        if (flavour != Flavour.QUIESCENT || random.nextInt(8) == 0) {
          reader.offline();
        }
        List<Pin<Item>> pins = new ArrayList<>();
        if (flavour == Flavour.QUIESCENT) {
          reader.online();
          subject.read.accept(reader, item -> check(item, random));
          reader.quiescent();
        } else {
          try (Guard guard = domain.enter()) {
            subject.read.accept(
                guard,
                item -> {
                  check(item, random);
                  if (item != null && flavour == Flavour.PIN) {
                    pins.add(guard.pin(item));
                  }
                });
          }
        }
        pins.forEach(pin -> check(pin.get(), random));
        pins.forEach(Pin::close);
      }
    }
  }

  private void check(Item item, Random random) {
    if (item != null) {
      int generation = item.generation;
      dawdle(random);
      faults.addAndGet(generation % 2 == 0 || item.generation != generation ? 1 : 0);
    }
  }

  private static void dawdle(Random random) {
    int dice = random.nextInt(200);
    if (dice < 20) {
      LockSupport.parkNanos(dice == 0 ? 2_000_000 : 1);
    } else if (dice < 30) {
      Thread.yield();
    }
  }

  private Item fresh() {
    Item item = Objects.requireNonNullElseGet(pool.poll(), Item::new);
    item.generation++;
    outstanding.incrementAndGet();
    return item;
  }

  private void poison(Item item) {
    faults.addAndGet(item.generation++ % 2 == 0 ? 1 : 0);
    outstanding.decrementAndGet();
    pool.add(item);
  }

  private Subject subject(EpochDomain domain, String kind) {
    EpochCell<Item> cell = new EpochCell<>(domain, this::poison);
    EpochMap<Integer, Item> map = new EpochMap<>(domain, this::poison);
    EpochList<Item> list = new EpochList<>(domain, this::poison);
    return switch (kind) {
      case "cell" ->
          new Subject(cell::set, (in, check) -> check.accept(cell.get(in)), () -> cell.set(null));
      case "map" ->
          new Subject(
              item -> map.put(item.hashCode() % 2, item),
              (in, check) -> map.forEach(in, (key, item) -> check.accept(item)),
              map::clear);
      case "list" ->
          new Subject(
              item -> {
                list.add(item);
                list.removeIf(other -> other != item);
              },
              list::forEach,
              list::clear);
      case "queue" -> subject(domain, EpochQueue.fifo(domain, this::poison));
      case "stack" -> subject(domain, EpochQueue.stack(domain, this::poison));
      default -> synchronizing(domain);
    };
  }

  private static Subject subject(EpochDomain domain, EpochQueue<Item> queue) {
    Consumer<Item> replace =
        item -> {
          try (Guard guard = domain.enter()) {
            queue.poll(guard);
          }
          queue.add(item);
        };
    return new Subject(replace, (in, check) -> check.accept(queue.peek(in)), queue::clear);
  }

  private Subject synchronizing(EpochDomain domain) {
    AtomicReference<Item> current = new AtomicReference<>(fresh());
    Consumer<Item> replace =
        item -> {
          Item old = current.getAndSet(item);
          domain.synchronize();
          poison(old);
        };
    return new Subject(
        replace, (in, check) -> check.accept(current.get()), () -> replace.accept(null));
  }

  private record Subject(
      Consumer<Item> replace, BiConsumer<Protection, Consumer<Item>> read, Runnable clear) {}

  /** Its generation is odd while it is in use. */
  private static final class Item {
    volatile int generation;
  }
}
