package io.qcc.bench.peer;

import io.qcc.sim.workload.Faults;
import io.qcc.sim.workload.FeeLedger;
import io.qcc.sim.workload.StoreFees;
import io.qcc.sim.workload.StoreFees.Payment;
import io.qcc.sim.workload.Transfers;
import io.qcc.sim.workload.Workload;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.atomic.LongAdder;
import java.util.random.RandomGenerator;

/** The {@code fee} workload on SQLite: three updates by key, and a commit. */
public final class SqliteFees implements Workload {
  private final Sqlite database;
  private final int accountCount;
  private final PreparedStatement add;
  private final LongAdder committed = new LongAdder();

  /** Takes ownership of an empty database. */
  public SqliteFees(Sqlite database, int accountCount) {
    this.database = database;
    this.accountCount = accountCount;
    database.execute("create table accounts (id integer primary key, balance bigint)");
    PreparedStatement insert = database.prepare("insert into accounts values (?, ?)");
    database.commit(
        () -> {
          for (int id = 1; id <= accountCount; id++) {
            Sqlite.bind(insert, id, Transfers.OPENING_BALANCE).executeUpdate();
          }
          return Sqlite.bind(insert, StoreFees.FEE_ACCOUNT, 0).executeUpdate();
        });
    this.add = database.prepare("update accounts set balance = balance + ? where id = ?");
  }

  @Override
  public Runnable newClient(RandomGenerator random) {
    return () -> {
      Payment payment = Payment.draw(random, accountCount);
      database.commit(
          () ->
              add(payment.from(), -payment.amount() - 1)
                  + add(payment.to(), payment.amount())
                  + add(StoreFees.FEE_ACCOUNT, 1));
      committed.increment();
    };
  }

  @Override
  public void resetStatistics() {}

  @Override
  public void validate(Faults faults) {
    String totals =
        "select sum(balance), sum(balance) filter (where id = "
            + StoreFees.FEE_ACCOUNT
            + ") from accounts";
    try (Connection reader = database.newReader();
        Statement statement = reader.createStatement();
        ResultSet row = statement.executeQuery(totals)) {
      row.next();
      FeeLedger.validate(accountCount, row.getLong(1), row.getLong(2), committed.sum(), faults);
    } catch (SQLException e) {
      faults.add(e.toString());
    }
  }

  @Override
  public void close() {
    database.close();
  }

  private int add(long account, long amount) throws SQLException {
    add.setLong(1, amount);
    add.setLong(2, account);
    return add.executeUpdate();
  }
}
