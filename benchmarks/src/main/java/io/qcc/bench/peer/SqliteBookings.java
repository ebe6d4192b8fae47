package io.qcc.bench.peer;

import io.qcc.sim.workload.Booking;
import io.qcc.sim.workload.BookingLedger;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.StoreBookings.Search;
import io.qcc.sim.workload.Workload;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/**
 * The {@code booking} workload on SQLite: one {@code INSERT … WHERE NOT EXISTS}, on a table that is
 * clustered by room and start.
 */
public final class SqliteBookings implements Workload {
  private final Sqlite database;
  private final Search search;
  private final PreparedStatement book;
  private final BookingLedger ledger;

  /** Takes ownership of an empty database, and stores the earlier bookings in it. */
  public SqliteBookings(Sqlite database, int roomCount, Search search, List<Booking> earlier) {
    this.database = database;
    this.search = search;
    database.execute(
        "create table bookings (room integer, starts integer, ends integer,"
            + " primary key (room, starts)) without rowid");
    PreparedStatement insert = database.prepare("insert into bookings values (?, ?, ?)");
    database.commit(
        () -> {
          for (Booking booking : earlier) {
            Sqlite.bind(insert, booking.room(), booking.starts(), booking.ends()).addBatch();
          }
          return insert.executeBatch();
        });
    // The search's parameters start with the room, the end and the start.
    this.book =
        database.prepare(
            "insert into bookings (room, ends, starts) select ?1, ?2, ?3 where not exists ("
                + numbered(search.sql)
                + ")");
    this.ledger = new BookingLedger(roomCount, earlier.stream().mapToLong(Booking::code).toArray());
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    return ledger.newClient(
        random,
        wanted -> {
          Object[] parameters = search.parametersFor(wanted);
          return database.commit(() -> Sqlite.bind(book, parameters).executeUpdate() == 1);
        });
  }

  @Override
  public void resetStatistics() {}

  @Override
  public void validate(Faults faults) {
    try (Connection reader = database.newReader();
        Statement statement = reader.createStatement();
        ResultSet rows = statement.executeQuery("select room, starts, ends from bookings")) {
      LongStream.Builder codes = LongStream.builder();
      while (rows.next()) {
        codes.add(Booking.of(rows.getLong(1), rows.getLong(2), rows.getLong(3)).code());
      }
      ledger.validate(codes.build().toArray(), faults);
    } catch (SQLException e) {
      faults.add(e.toString());
    }
  }

  @Override
  public void close() {
    database.close();
  }

  /** Numbers the parameters from 1, so that the statement around the query can share them. */
  private static String numbered(String query) {
    int[] last = {0};
    return Pattern.compile("\\?").matcher(query).replaceAll(mark -> "?" + ++last[0]);
  }
}
