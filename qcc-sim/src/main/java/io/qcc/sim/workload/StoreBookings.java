package io.qcc.sim.workload;

import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code booking} workload: holds a room's prefix, searches it for an overlap with SQL, and
 * inserts a booking if there is none. A {@link BookingLedger} validates it.
 */
public final class StoreBookings implements Workload {
  public static final Schema BOOKINGS =
      Schema.dimension("bookings")
          .column("room", Type.INTEGER)
          .column("starts", Type.INTEGER)
          .column("ends", Type.INTEGER)
          .key("room", "starts");

  /** How far back in a room's time the search for an overlap looks. */
  public enum Search {
    /** As far as the longest booking lasts, so the cost does not grow with the bookings. */
    BOUNDED(" and starts > ?"),
    /** To its first booking, as a program must that knows no longest one. */
    OPEN("");

    /** The query, in SQL that the peers take too. */
    public final String sql;

    Search(String bound) {
      this.sql = "select 1 from bookings where room = ? and starts < ? and ends > ?" + bound;
    }

    public Object[] parametersFor(Booking wanted) {
      long room = wanted.room();
      long starts = wanted.starts();
      long ends = wanted.ends();
      return switch (this) {
        case BOUNDED -> new Object[] {room, ends, starts, starts - Booking.MAX_LENGTH};
        case OPEN -> new Object[] {room, ends, starts};
      };
    }
  }

  private final Store store;
  private final Committing committing;
  private final Search search;
  private final Work work;
  private final Table bookings;
  private final Column ends;
  private final BookingLedger ledger;
  private long earlierRefusals;

  /** Takes ownership of the store, and continues from the data that it holds. */
  public StoreBookings(
      Store store, int roomCount, Search search, Work work, @Nullable Speculation speculation) {
    this.store = store;
    this.committing = new Committing(store, speculation);
    this.search = search;
    this.work = work;
    this.bookings = Tables.ensure(store, BOOKINGS);
    this.ends = bookings.column("ends");
    this.ledger = new BookingLedger(roomCount, stored());
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    return ledger.newClient(random, new Client()::tryBook);
  }

  @Override
  public void resetStatistics() {
    committing.resetStatistics();
    earlierRefusals = ledger.refusals();
  }

  @Override
  public Map<String, Long> counts() {
    return Map.of("refused", ledger.refusals() - earlierRefusals);
  }

  @Override
  public void validate(Faults faults) {
    ledger.validate(stored(), faults);
  }

  @Override
  public void close() {
    store.close();
  }

  private long[] stored() {
    Column room = bookings.column("room");
    Column starts = bookings.column("starts");
    LongStream.Builder codes = LongStream.builder();
    try (Snapshot snapshot = store.snapshot()) {
      snapshot.forEach(
          bookings,
          row ->
              codes.add(
                  Booking.of(row.getLong(room), row.getLong(starts), row.getLong(ends)).code()));
    }
    return codes.build().toArray();
  }

  private final class Client {
    private final Rows rows = Rows.create();
    private boolean free;

    /** Keeps the work from being optimized away. */
    private long residue;

    boolean tryBook(Booking wanted) {
      committing.run(rows.clear().writePrefix(bookings, wanted.room()), txn -> book(txn, wanted));
      return free;
    }

    private void book(Workspace txn, Booking wanted) {
      try (Result clash = txn.execute(search.sql, search.parametersFor(wanted))) {
        free = !clash.iterator().hasNext();
      }
      residue = work.perform(residue);
      if (free) {
        txn.insert(bookings, List.of(wanted.room(), wanted.starts())).setLong(ends, wanted.ends());
      }
    }
  }
}
