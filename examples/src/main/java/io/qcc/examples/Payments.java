package io.qcc.examples;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** Moves money between accounts through plain JDBC. */
final class Payments {
  private static final String DEBIT =
      "update accounts set balance = balance - ?1 where id = ?2 and balance >= ?1";
  private static final String CREDIT = "update accounts set balance = balance + ?1 where id = ?2";

  private Payments() {}

  public static void main(String[] args) throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:qcc:mem:bank");
        Statement statement = connection.createStatement()) {
      statement.execute("create table accounts (id bigint primary key, balance bigint not null)");
      statement.execute("insert into accounts values (1, 100), (2, 0)");
      connection.setAutoCommit(false);
      int paid = 0;
      while (pay(connection, 1, 2, 30)) {
        paid++;
      }
      try (ResultSet left = statement.executeQuery("select balance from accounts where id = 1")) {
        left.next();
        System.out.println(paid + " payments; " + left.getLong("balance") + " left");
      }
    }
  }

  /** The client sees only counts, so other payments cannot fail this one while the money lasts. */
  private static boolean pay(Connection connection, long from, long to, long amount)
      throws SQLException {
    try {
      if (change(connection, DEBIT, amount, from) && change(connection, CREDIT, amount, to)) {
        connection.commit();
        return true;
      }
      return false;
    } finally {
      connection.rollback(); // After a commit this does nothing.
    }
  }

  private static boolean change(Connection connection, String sql, long amount, long account)
      throws SQLException {
    try (PreparedStatement update = connection.prepareStatement(sql)) {
      update.setLong(1, amount);
      update.setLong(2, account);
      return update.executeUpdate() == 1;
    }
  }
}
