package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Books rooms for spans of time, with no two that overlap. A transaction holds the prefix of its
 * room, so only the guests of one room wait for each other. Thread-safe.
 */
final class Reservations {
  private static final String OVERLAPS =
      "select 1 from bookings where room = ? and starts < ? and ends > ?";

  /** A room's time, from its start up to, but without, its end. */
  record Booking(Instant starts, Instant ends, String guest) {}

  private final Store store;
  private final Table bookings;
  private final Column ends;
  private final Column guest;

  Reservations(Store store) {
    store.execute(
        """
        create table if not exists bookings (
          room bigint, starts timestamptz, ends timestamptz not null, guest text not null,
          primary key (room, starts), check (ends > starts))
        """);
    this.store = store;
    this.bookings = store.table("bookings");
    this.ends = bookings.column("ends");
    this.guest = bookings.column("guest");
  }

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      Reservations rooms = new Reservations(store);
      Instant monday = Instant.parse("2030-01-07T00:00:00Z");
      // Eight guests want each hour, and they come at different minutes of it.
      IntStream.range(0, 800)
          .parallel()
          .forEach(
              number -> {
                Instant hour = monday.plus(Duration.ofHours(number % 100));
                Instant start = hour.plus(Duration.ofMinutes(number / 100));
                rooms.book(7, start, hour.plus(Duration.ofHours(1)), "guest " + number);
              });
      System.out.println(rooms.agenda(7, monday, 1000).size() + " hours are booked");
    }
  }

  /** Returns whether the room was free, and is now booked. */
  boolean book(long room, Instant start, Instant end, String name) {
    return store.call(
        Rows.create().writePrefix(bookings, room),
        txn -> {
          try (Result clash = txn.execute(OVERLAPS, room, end, start)) {
            if (!clash.toList().isEmpty()) {
              return false;
            }
          }
          txn.insert(bookings, List.of(room, start)).set(ends, end).set(guest, name);
          return true;
        });
  }

  /** Returns whether there was such a booking. It needs only that row, and not the whole room. */
  boolean cancel(long room, Instant start) {
    List<Object> key = List.of(room, start);
    return store.call(
        Rows.create().write(bookings, key),
        txn -> {
          Optional<Row> booking = txn.find(bookings, key);
          booking.ifPresent(Row::delete);
          return booking.isPresent();
        });
  }

  /** Returns a room's first bookings that start at a time or later. */
  List<Booking> agenda(long room, Instant from, int most) {
    String next =
        """
        select starts, ends, guest from bookings
        where room = ? and starts >= ? order by starts limit ?
        """;
    try (Result result = store.execute(next, room, from, most)) {
      return result.toRecords(Booking.class);
    }
  }
}
