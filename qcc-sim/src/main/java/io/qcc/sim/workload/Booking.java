package io.qcc.sim.workload;

import java.util.random.RandomGenerator;

/**
 * A room from one slot of time up to, but without, another. The slots are a year's quarter hours.
 */
public record Booking(int room, int starts, int ends) {
  public static final int SLOTS = 365 * 24 * 4;
  public static final int MAX_LENGTH = 16;

  /** Takes a row's values, and refuses those that {@link #draw} cannot have given. */
  public static Booking of(long room, long starts, long ends) {
    boolean fits = starts >= 0 && starts < SLOTS && ends > starts && ends <= starts + MAX_LENGTH;
    if (!fits || room < 0 || room > Integer.MAX_VALUE) {
      throw new IllegalStateException(
          "The store has bookings that are not this workload's: use a new folder");
    }
    return new Booking((int) room, (int) starts, (int) ends);
  }

  public static Booking draw(RandomGenerator random, int roomCount) {
    int starts = random.nextInt(SLOTS);
    return new Booking(random.nextInt(roomCount), starts, starts + 1 + random.nextInt(MAX_LENGTH));
  }

  static Booking ofCode(long code) {
    int starts = (int) (code / MAX_LENGTH % SLOTS);
    return new Booking(
        (int) (code / MAX_LENGTH / SLOTS), starts, starts + 1 + (int) (code % MAX_LENGTH));
  }

  /** Returns it as one number. The numbers sort by room, and then by start. */
  public long code() {
    return ((long) room * SLOTS + starts) * MAX_LENGTH + (ends - starts - 1);
  }

  boolean overlaps(Booking other) {
    return room == other.room && starts < other.ends && ends > other.starts;
  }

  @Override
  public String toString() {
    return "room " + room + " from " + starts + " to " + ends;
  }
}
