package io.qcc.bench.point;

import static io.qcc.bench.point.Client.require;
import static io.qcc.bench.point.PointTable.shopOf;
import static io.qcc.bench.point.PointTable.weightOf;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/** The operations that change rows. */
final class Changes {
  static final int BATCH_ROWS = 100;

  private static final String ADD = "update accounts set balance = balance + ? where id = ?";
  private static final String OPEN = "insert into accounts values (?, ?, ?)";

  private Changes() {}

  static Operation update(Client client) throws SQLException {
    PreparedStatement add = client.prepare(ADD);
    return () -> add(add, client.anyAccount(), client.anyAmount());
  }

  static Operation insert(Client client) throws SQLException {
    PreparedStatement open = client.prepare(OPEN);
    return () -> put(open, client.newId(), client.anyAmount());
  }

  /** Pays first and credits second, whatever the accounts' ids. */
  static Operation transfer(Client client) throws SQLException {
    return transfer(client, false);
  }

  /** Takes the lower id first, so that row locks cannot deadlock. */
  static Operation sortedTransfer(Client client) throws SQLException {
    return transfer(client, true);
  }

  static Operation conditionalUpdate(Client client) throws SQLException {
    PreparedStatement pay =
        client.prepare("update accounts set balance = balance - ? where id = ? and balance >= ?");
    return () -> {
      long id = client.anyAccount();
      long amount = client.anyAmount();
      pay.setLong(1, amount);
      pay.setLong(2, id);
      pay.setLong(3, amount);
      return -amount * weightOf(id) * pay.executeUpdate();
    };
  }

  /** The table would soon be empty, so the row is inserted first. */
  static Operation insertAndDelete(Client client) throws SQLException {
    PreparedStatement open = client.prepare(OPEN);
    PreparedStatement delete = client.prepare("delete from accounts where id = ?");
    return () -> {
      long id = client.newId();
      put(open, id, client.anyAmount());
      delete.setLong(1, id);
      require(delete.executeUpdate() == 1);
      return 0;
    };
  }

  static Operation upsertTwice(Client client) throws SQLException {
    PreparedStatement upsert =
        client.prepare(
            client.engine() == PointEngine.H2
                ? "merge into accounts key (id) values (?, ?, ?)"
                : OPEN
                    + " on conflict (id) do update set shop = excluded.shop,"
                    + " balance = excluded.balance");
    return () -> {
      long id = client.newId();
      put(upsert, id, client.anyAmount());
      return put(upsert, id, client.anyAmount());
    };
  }

  static Operation insertWithIdentity(Client client) throws SQLException {
    PreparedStatement insert =
        client
            .connection()
            .prepareStatement(
                "insert into events (amount) values (?)", Statement.RETURN_GENERATED_KEYS);
    return () -> {
      long amount = client.anyAmount();
      insert.setLong(1, amount);
      require(insert.executeUpdate() == 1);
      try (ResultSet key = insert.getGeneratedKeys()) {
        require(key.next());
        return key.getLong(1) * amount;
      }
    };
  }

  static Operation insertWithReference(Client client) throws SQLException {
    PreparedStatement insert = client.prepare("insert into orders values (?, ?, ?)");
    return () -> {
      long account = client.anyAccount();
      long amount = client.anyAmount();
      require(bind(insert, client.newId(), account, amount).executeUpdate() == 1);
      return account + amount;
    };
  }

  static Operation batch(Client client) throws SQLException {
    client.connection().setAutoCommit(false);
    PreparedStatement open = client.prepare(OPEN);
    return () -> {
      long added = 0;
      for (int i = 0; i < BATCH_ROWS; i++) {
        long id = client.newId();
        long balance = client.anyAmount();
        bind(open, id, shopOf(id), balance).addBatch();
        added += balance * weightOf(id);
      }
      require(open.executeBatch().length == BATCH_ROWS);
      client.connection().commit();
      return added;
    };
  }

  private static Operation transfer(Client client, boolean sorted) throws SQLException {
    client.connection().setAutoCommit(false);
    PreparedStatement add = client.prepare(ADD);
    PreparedStatement append = client.prepare("insert into transfers values (?, ?, ?)");
    return () -> {
      long from = client.anyAccount();
      long to = client.anyAccount();
      long amount = client.anyAmount();
      long added =
          sorted && to < from
              ? add(add, to, amount) + add(add, from, -amount)
              : add(add, from, -amount) + add(add, to, amount);
      require(bind(append, from, to, amount).executeUpdate() == 1);
      client.connection().commit();
      return added + from + 2 * to + amount;
    };
  }

  private static long add(PreparedStatement add, long id, long amount) throws SQLException {
    add.setLong(1, amount);
    add.setLong(2, id);
    require(add.executeUpdate() == 1);
    return amount * weightOf(id);
  }

  private static long put(PreparedStatement put, long id, long balance) throws SQLException {
    require(bind(put, id, shopOf(id), balance).executeUpdate() == 1);
    return balance * weightOf(id);
  }

  private static PreparedStatement bind(
      PreparedStatement statement, long first, long second, long third) throws SQLException {
    statement.setLong(1, first);
    statement.setLong(2, second);
    statement.setLong(3, third);
    return statement;
  }
}
