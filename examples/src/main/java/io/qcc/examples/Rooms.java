package io.qcc.examples;

import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.List;
import java.util.stream.IntStream;

/** Books a room for spans of time, from many threads, with no two that overlap. */
final class Rooms {
  private static final String OVERLAPS =
      "select 1 from bookings where room = ? and starts < ? and ends > ?";

  private Rooms() {}

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      store.execute("create table rooms (id integer primary key)");
      store.execute(
          """
          create table bookings (
            room integer references rooms, starts integer, ends integer, primary key (room, starts))
          """);
      store.execute("insert into rooms values (7)");
      // Eight guests want each hour, and they come at different minutes of it.
      long booked =
          IntStream.range(0, 800)
              .parallel()
              .filter(
                  guest -> book(store, 7, guest % 100 * 60 + guest / 100, guest % 100 * 60 + 60))
              .count();
      System.out.println(booked + " hours are booked");
    }
  }

  private static boolean book(Store store, long room, long start, long end) {
    Table rooms = store.table("rooms");
    Table bookings = store.table("bookings");
    return store.call(
        Rows.writing(rooms, room).write(bookings, List.of(room, start)),
        txn -> {
          // Every booking of this room holds the room's row, so the snapshot has all of them.
          try (Snapshot now = store.snapshot();
              Result clash = now.query(OVERLAPS, room, end, start)) {
            if (!clash.toList().isEmpty()) {
              return false;
            }
          }
          txn.insert(bookings, List.of(room, start)).set(bookings.column("ends"), end);
          return true;
        });
  }
}
