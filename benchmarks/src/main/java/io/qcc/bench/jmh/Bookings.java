package io.qcc.bench.jmh;

import io.qcc.api.Action;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.Workload;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongUnaryOperator;
import java.util.random.RandomGenerator;
import org.agrona.collections.LongArrayQueue;

/**
 * The {@code booking} workload on one room: a transaction reserves a random span of a year, unless
 * it overlaps another. A client that has its share of the bookings cancels its oldest instead, so
 * the room stays about a quarter full.
 *
 * <p>Valid if no two bookings overlap, and each refusal had a cause. An overlap overwrites minutes
 * of one booking, which shows when that is cancelled, or at the end. The cause of a refusal must be
 * a booking that overlaps the span, and that stands until the refusal ends.
 */
final class Bookings implements Workload {
  private static final int YEAR_MINUTES = 365 * 24 * 60;
  private static final int SHORTEST_MINUTES = 30;
  private static final int LONGEST_MINUTES = 240;
  private static final int STANDING_BOOKINGS = 1000;
  private static final long FREE = 0;

  /** What keeps transactions on overlapping spans apart. */
  interface Exclusion {
    /** Returns a guard for one thread. */
    Guard newGuard();

    default void close() {}
  }

  /** Runs a body while it holds the minutes from {@code start} up to {@code end}. */
  interface Guard {
    void run(int start, int end, Action<RuntimeException> body);
  }

  /** Holds the booking of each minute, as its client, its start and its length in one number. */
  private final long[] calendar = new long[YEAR_MINUTES];

  private final Exclusion exclusion;
  private final LongUnaryOperator work;
  private final int bookingsEach;
  private final List<Client> clients = new CopyOnWriteArrayList<>();
  private final Faults noticed = new Faults();

  /** Each body does the {@code work} between looking at the calendar and changing it. */
  Bookings(Exclusion exclusion, int clientCount, LongUnaryOperator work) {
    this.exclusion = exclusion;
    this.work = work;
    this.bookingsEach = Math.max(1, STANDING_BOOKINGS / clientCount);
  }

  @Override
  public synchronized Runnable newClient(RandomGenerator random) {
    Client client = new Client(clients.size(), random);
    clients.add(client);
    return client;
  }

  @Override
  public void resetStatistics() {}

  @Override
  public void validate(Faults faults) {
    long bookedMinutes = 0;
    for (Client client : clients) {
      for (long booking : client.standing) {
        checkWhole(booking);
        bookedMinutes += end(booking) - start(booking);
      }
    }
    noticed.named().forEach(faults::add);
    long takenMinutes = Arrays.stream(calendar).filter(booking -> booking != FREE).count();
    if (takenMinutes != bookedMinutes) {
      faults.add(takenMinutes + " minutes are taken, and " + bookedMinutes + " are booked");
    }
  }

  @Override
  public void close() {
    exclusion.close();
  }

  private void checkWhole(long booking) {
    for (int minute = start(booking); minute < end(booking); minute++) {
      if (calendar[minute] != booking) {
        noticed.add("another booking overlapped " + describe(booking));
        return;
      }
    }
  }

  private static long booking(int client, int start, int minutes) {
    return (long) client << 48 | (long) minutes << 32 | start;
  }

  private static int start(long booking) {
    return (int) booking;
  }

  private static int end(long booking) {
    return start(booking) + (char) (booking >>> 32);
  }

  private static String describe(long booking) {
    return "minutes " + start(booking) + " to " + end(booking);
  }

  private final class Client implements Runnable {
    private final int number;
    private final RandomGenerator random;
    private final Guard guard = exclusion.newGuard();
    private final LongArrayQueue standing = new LongArrayQueue(FREE);
    private final Action<RuntimeException> reserve = this::reserve;
    private final Action<RuntimeException> cancel = this::cancel;
    private long current;

    /** Keeps the work from being optimized away. */
    private long digest;

    Client(int number, RandomGenerator random) {
      this.number = number;
      this.random = random;
    }

    @Override
    public void run() {
      boolean cancels = standing.size() == bookingsEach;
      current = cancels ? standing.pollLong() : draw();
      guard.run(start(current), end(current), cancels ? cancel : reserve);
    }

    private long draw() {
      int minutes = random.nextInt(SHORTEST_MINUTES, LONGEST_MINUTES + 1);
      return booking(number, random.nextInt(YEAR_MINUTES - minutes + 1), minutes);
    }

    private void reserve() {
      int end = end(current);
      int minute = start(current);
      while (minute < end && calendar[minute] == FREE) {
        minute++;
      }
      long cause = minute < end ? calendar[minute] : FREE;
      digest = work.applyAsLong(digest + cause);
      if (minute == end) {
        Arrays.fill(calendar, start(current), end, current);
        standing.addLong(current);
      } else if (minute < start(cause) || minute >= end(cause) || calendar[minute] != cause) {
        noticed.add(describe(current) + " were refused with no cause");
      }
    }

    private void cancel() {
      checkWhole(current);
      digest = work.applyAsLong(digest + current);
      Arrays.fill(calendar, start(current), end(current), FREE);
    }
  }
}
