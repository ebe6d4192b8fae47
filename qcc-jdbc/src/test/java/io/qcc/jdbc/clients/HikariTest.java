package io.qcc.jdbc.clients;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.qcc.jdbc.QccDataSource;
import io.qcc.store.Store;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HikariTest {
  @Test
  void aPoolOnAUrlHoldsTheFolderUntilItCloses(@TempDir Path folder) throws Exception {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl("jdbc:qcc:" + folder);
    config.setUsername("sa");
    config.setPassword("");
    // With no connection being made in the background, close() leaves none behind.
    config.setMaximumPoolSize(1);
    try (HikariDataSource pool = new HikariDataSource(config)) {
      createAccounts(pool);
    }

    try (Store store = Store.open(folder)) {
      assertThat(store.execute("select count(*) from accounts").toList())
          .containsExactly(List.of(2L));
    }
  }

  @Test
  void aPoolMakesTheDataSourceFromItsClassName() throws SQLException {
    HikariConfig config = new HikariConfig();
    config.setDataSourceClassName(QccDataSource.class.getName());
    config.addDataSourceProperty("url", "jdbc:qcc:mem:hikari-bean");
    config.setConnectionTestQuery("select 1");
    config.setTransactionIsolation("TRANSACTION_READ_COMMITTED");
    try (HikariDataSource pool = new HikariDataSource(config);
        Connection connection = pool.getConnection()) {
      assertThat(connection.isValid(1)).isTrue();
      assertThat(connection.getMetaData().getURL()).isEqualTo("jdbc:qcc:mem:hikari-bean");
    }
  }

  @Test
  void aConnectionComesBackWithNothingOfItsLastUser() throws SQLException {
    try (Store store = Store.inMemory();
        HikariDataSource pool = pool(store, 1)) {
      createAccounts(pool);
      try (Connection careless = pool.getConnection()) {
        careless.setAutoCommit(false);
        careless.createStatement().execute("update accounts set balance = 0");
      }
      try (Connection reader = pool.getConnection()) {
        reader.setReadOnly(true);
        reader.setAutoCommit(false);
        assertThat(balance(reader, 0)).isEqualTo(1000);
      }

      try (Connection next = pool.getConnection()) {
        assertThat(next.getAutoCommit()).isTrue();
        assertThat(next.createStatement().executeUpdate("delete from accounts")).isEqualTo(2);
      }
    }
  }

  @Test
  void transfersInOppositeDirectionsAllCommit() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try (Store store = Store.inMemory();
        HikariDataSource pool = pool(store, 4)) {
      createAccounts(pool);
      AtomicInteger turns = new AtomicInteger();
      Callable<Void> transfer = () -> transfer(pool, turns.getAndIncrement() % 4 == 0 ? 0 : 1);
      for (Future<Void> each : threads.invokeAll(Collections.nCopies(800, transfer))) {
        each.get();
      }

      try (Connection connection = pool.getConnection()) {
        assertThat(balance(connection, 0)).isEqualTo(1400);
        assertThat(balance(connection, 1)).isEqualTo(600);
      }
    } finally {
      threads.shutdown();
    }
  }

  private static HikariDataSource pool(Store store, int size) {
    HikariConfig config = new HikariConfig();
    config.setDataSource(new QccDataSource(store));
    config.setMaximumPoolSize(size);
    return new HikariDataSource(config);
  }

  private static void createAccounts(DataSource pool) throws SQLException {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute("create table accounts (id bigint primary key, balance bigint)");
      statement.execute("insert into accounts values (0, 1000), (1, 1000)");
    }
  }

  private static Void transfer(DataSource pool, int from) throws SQLException {
    try (Connection connection = pool.getConnection();
        PreparedStatement debit =
            connection.prepareStatement(
                "update accounts set balance = balance - 1 where id = ? and balance >= 1");
        PreparedStatement credit =
            connection.prepareStatement("update accounts set balance = balance + 1 where id = ?")) {
      connection.setAutoCommit(false);
      debit.setInt(1, from);
      credit.setInt(1, 1 - from);
      assertThat(debit.executeUpdate() + credit.executeUpdate()).isEqualTo(2);
      connection.commit();
      return null;
    }
  }

  private static long balance(Connection connection, int id) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("select balance from accounts where id = " + id)) {
      assertThat(row.next()).isTrue();
      return row.getLong(1);
    }
  }
}
