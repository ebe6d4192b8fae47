package io.qcc.sim.workload;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.agrona.collections.LongArrayList;

/**
 * What the clients of the {@code booking} workload were told, kept outside the system under test.
 * Valid if exactly the accepted bookings were stored, no two of them overlap, and each refused one
 * overlaps one of them. Bookings are given by their {@linkplain Booking#code codes}.
 */
public final class BookingLedger {
  private final int roomCount;
  private final long[] earlier;
  private final Queue<Answers> clients = new ConcurrentLinkedQueue<>();

  /** Takes the bookings that are stored already. */
  public BookingLedger(int roomCount, long[] earlier) {
    this.roomCount = roomCount;
    this.earlier = earlier;
  }

  /** Returns a client that asks for a random booking, and notes whether it got it. */
  public Runnable newClient(RandomGenerator random, Predicate<Booking> tryBook) {
    Answers answers = new Answers(new LongArrayList(), new LongArrayList());
    clients.add(answers);
    return () -> {
      Booking wanted = Booking.draw(random, roomCount);
      (tryBook.test(wanted) ? answers.accepted : answers.refused).addLong(wanted.code());
    };
  }

  /** Returns how many bookings were refused. Call it while no client runs. */
  public long refusals() {
    return clients.stream().mapToLong(answers -> answers.refused.size()).sum();
  }

  /** Checks the stored bookings, which it sorts, once all clients have stopped. */
  public void validate(long[] stored, Faults faults) {
    Arrays.sort(stored);
    long[] promised =
        LongStream.concat(LongStream.of(earlier), all(Answers::accepted)).sorted().toArray();
    if (!Arrays.equals(stored, promised)) {
      faults.add(
          "the " + stored.length + " stored bookings are not the " + promised.length + " accepted");
    }
    // If any two overlap, so do two that follow each other.
    for (int i = 1; i < stored.length; i++) {
      Booking first = Booking.ofCode(stored[i - 1]);
      Booking second = Booking.ofCode(stored[i]);
      if (first.overlaps(second)) {
        faults.add(first + " overlaps " + second);
      }
    }
    all(Answers::refused)
        .filter(refused -> !overlapsAny(refused, stored))
        .forEach(refused -> faults.add(Booking.ofCode(refused) + " was refused, and is free"));
  }

  /** The stored ones do not overlap each other, so it is enough to look at its two neighbours. */
  private static boolean overlapsAny(long code, long[] stored) {
    int found = Arrays.binarySearch(stored, code);
    int next = found >= 0 ? found : ~found;
    Booking booking = Booking.ofCode(code);
    return (next < stored.length && booking.overlaps(Booking.ofCode(stored[next])))
        || (next > 0 && booking.overlaps(Booking.ofCode(stored[next - 1])));
  }

  private LongStream all(Function<Answers, LongArrayList> part) {
    return clients.stream()
        .flatMapToLong(answers -> LongStream.of(part.apply(answers).toLongArray()));
  }

  private record Answers(LongArrayList accepted, LongArrayList refused) {}
}
