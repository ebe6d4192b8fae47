package io.qcc.bench.point;

import io.qcc.sim.workload.Transfers;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.random.RandomGenerator;

/**
 * What one thread makes its operations from.
 *
 * @param ids counts up from the last account, for all clients
 */
record Client(
    Connection connection,
    PointEngine engine,
    int accounts,
    RandomGenerator random,
    AtomicLong ids) {

  PreparedStatement prepare(String sql) throws SQLException {
    return connection.prepareStatement(sql);
  }

  long anyAccount() {
    return random.nextInt(accounts);
  }

  long anyAmount() {
    return 1L + random.nextInt(Transfers.MAX_AMOUNT);
  }

  long newId() {
    return ids.getAndIncrement();
  }

  static void require(boolean isRight) {
    if (!isRight) {
      throw new IllegalStateException("A statement gave a wrong answer");
    }
  }
}
