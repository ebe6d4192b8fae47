package io.qcc.bench.peer;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Booking;
import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.StoreBookings.Search;
import io.qcc.sim.workload.Workload;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Shows that SQLite is as durable as QCC, does the same work, and is caught if it does not. */
class SqlitePeersTest {
  @TempDir Path folder;

  @Test
  void itFlushesItsLogAtEachCommit() throws SQLException {
    String settings = "select * from pragma_journal_mode, pragma_synchronous";
    try (Sqlite database = new Sqlite(folder);
        Connection reader = database.newReader();
        ResultSet row = reader.createStatement().executeQuery(settings)) {
      assertThat(row.next()).isTrue();
      assertThat(List.of(row.getString(1), row.getString(2))).containsExactly("wal", "2");
    }
  }

  @Test
  void feesAreValidated() throws SQLException {
    Sqlite database = new Sqlite(folder);

    assertValidUntil(new SqliteFees(database, 2), database, "delete from accounts where id = 0");
  }

  @ParameterizedTest
  @EnumSource
  void bookingsAreValidated(Search search) throws SQLException {
    Sqlite database = new Sqlite(folder);
    List<Booking> halfFull =
        IntStream.range(0, 1000).mapToObj(n -> new Booking(0, 32 * n, 32 * n + 16)).toList();

    assertValidUntil(
        new SqliteBookings(database, 1, search, halfFull), database, "delete from bookings");
  }

  private static void assertValidUntil(Workload workload, Sqlite database, String fault) {
    try (workload) {
      Runnable client = workload.newClient(new SplittableRandom(1));
      IntStream.range(0, 50).forEach(unused -> client.run());
      Faults faults = new Faults();
      workload.validate(faults);
      assertThat(faults.named()).isEmpty();

      database.execute(fault);
      workload.validate(faults);
      assertThat(faults.named()).isNotEmpty();
    }
  }
}
