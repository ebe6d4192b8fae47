package io.qcc.bench;

import io.qcc.bench.compare.BatchContender;
import io.qcc.bench.compare.BatchContender.Opener;
import io.qcc.bench.compare.Comparison;
import io.qcc.bench.peer.Sqlite;
import io.qcc.bench.peer.SqliteBookings;
import io.qcc.sim.workload.Booking;
import io.qcc.sim.workload.StoreBookings;
import io.qcc.sim.workload.StoreBookings.Search;
import io.qcc.sim.workload.Tables;
import io.qcc.sim.workload.Work;
import io.qcc.sim.workload.Workload;
import io.qcc.store.Column;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** Durable bookings in a table that already holds many, beside SQLite. */
final class BookingSuite {
  private static final int THREADS = 8;
  private static final int BOOKINGS_PER_ROOM = 200;
  private static final int BOOKINGS_PER_REQUEST = 40;
  private static final double TARGET = 3;

  private BookingSuite() {}

  static List<Comparison> comparisons(int bookingCount) {
    return List.of(
        booking("booking-durable-open", "from the room's first booking", Search.OPEN, bookingCount),
        booking("booking-durable-bounded", "over four hours", Search.BOUNDED, bookingCount));
  }

  /** A turn adds a fortieth to the table, so it keeps about its size. */
  private static Comparison booking(String id, String extent, Search search, int count) {
    int rooms = count / BOOKINGS_PER_ROOM;
    int batch = count / BOOKINGS_PER_REQUEST / THREADS;
    Opener qcc = folder -> inQcc(Store.open(folder), rooms, search, earlier(rooms, count));
    Opener sqlite =
        folder -> new SqliteBookings(new Sqlite(folder), rooms, search, earlier(rooms, count));

    return new Comparison(
            id,
            String.format(
                Locale.ROOT,
                "booking among %,d in %,d rooms, durable, with a search %s; threads: %d",
                count,
                rooms,
                extent,
                THREADS),
            new BatchContender("QCC", THREADS, batch, qcc))
        .against(new BatchContender("SQLite", THREADS, batch, sqlite), TARGET);
  }

  private static Workload inQcc(Store store, int rooms, Search search, List<Booking> earlier) {
    Table bookings = store.createTable(StoreBookings.BOOKINGS);
    Column ends = bookings.column("ends");
    Tables.fill(
        store,
        bookings,
        earlier.size(),
        n -> List.of(earlier.get((int) n).room(), earlier.get((int) n).starts()),
        (row, n) -> row.setLong(ends, earlier.get((int) n).ends()));
    return new StoreBookings(store, rooms, search, Work.NONE, null);
  }

  /** Returns bookings that do not overlap, in random order, as earlier requests leave them. */
  private static List<Booking> earlier(int rooms, int count) {
    RandomGenerator random = new SplittableRandom(-1);
    BitSet taken = new BitSet();
    List<Booking> bookings = new ArrayList<>();
    while (bookings.size() < count) {
      Booking wanted = Booking.draw(random, rooms);
      int roomStart = wanted.room() * (Booking.SLOTS + Booking.MAX_LENGTH);
      if (taken.get(roomStart + wanted.starts(), roomStart + wanted.ends()).isEmpty()) {
        taken.set(roomStart + wanted.starts(), roomStart + wanted.ends());
        bookings.add(wanted);
      }
    }
    return bookings;
  }
}
