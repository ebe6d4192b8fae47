package io.qcc.examples;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.Scheduler;
import io.qcc.engine.Qcc;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Books spans of a room's time on the scheduler. Only spans that overlap wait for each other. */
final class Bookings {
  private static final KeySpace ROOM_7 = KeySpace.named("room 7");
  private static final int DAY = 24 * 60;

  private final Scheduler scheduler;
  private final boolean[] taken = new boolean[DAY];

  private Bookings(Scheduler scheduler) {
    this.scheduler = scheduler;
  }

  public static void main(String[] args) {
    try (Scheduler scheduler = Qcc.create()) {
      Bookings room = new Bookings(scheduler);
      // Eight guests want each hour of the morning, and they come at different minutes of it.
      long booked =
          IntStream.range(0, 96)
              .parallel()
              .filter(guest -> room.book(guest % 12 * 60 + guest / 12, guest % 12 * 60 + 60))
              .count();
      System.out.println(
          booked + " hours are booked; afternoon free: " + room.isFree(DAY / 2, DAY));
    }
  }

  private boolean book(int start, int end) {
    return scheduler.call(
        Keys.create().writeRange(ROOM_7, start, end),
        () -> {
          if (anyTaken(start, end)) {
            return false;
          }
          Arrays.fill(taken, start, end, true);
          return true;
        });
  }

  private boolean isFree(int start, int end) {
    return scheduler.call(Keys.create().readRange(ROOM_7, start, end), () -> !anyTaken(start, end));
  }

  private boolean anyTaken(int start, int end) {
    return IntStream.range(start, end).anyMatch(minute -> taken[minute]);
  }
}
