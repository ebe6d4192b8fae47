package io.qcc.bench.point;

import static io.qcc.bench.point.Client.require;
import static io.qcc.bench.point.PointTable.balanceOf;
import static io.qcc.bench.point.PointTable.nameOf;
import static io.qcc.bench.point.PointTable.shopOf;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;

/** The operations that only read. */
final class Queries {
  private Queries() {}

  static Operation byKey(Client client) throws SQLException {
    PreparedStatement select = client.prepare("select balance from accounts where id = ?");
    return () -> {
      long id = client.anyAccount();
      select.setLong(1, id);
      return expectBalance(select, id);
    };
  }

  static Operation joined(Client client) throws SQLException {
    PreparedStatement select =
        client.prepare(
            "select a.balance, s.name from accounts a join shops s on s.id = a.shop where a.id = ?");
    return () -> {
      long id = client.anyAccount();
      select.setLong(1, id);
      try (ResultSet row = select.executeQuery()) {
        require(row.next() && row.getLong(1) == balanceOf(id));
        require(row.getString(2).equals(nameOf(shopOf(id))) && !row.next());
      }
      return 0;
    };
  }

  static Operation byStringKey(Client client) throws SQLException {
    return byName(client, "select balance from sessions where token = ?");
  }

  static Operation byUniqueValue(Client client) throws SQLException {
    return byName(client, "select balance from users where name = ?");
  }

  static Operation byCompositeKey(Client client) throws SQLException {
    PreparedStatement select =
        client.prepare("select amount from stock where shop = ? and item = ?");
    return () -> {
      long id = client.anyAccount();
      select.setLong(1, shopOf(id));
      select.setLong(2, id % 10);
      return expectBalance(select, id);
    };
  }

  static Operation byIndex(Client client) throws SQLException {
    PreparedStatement select = client.prepare("select id, balance from accounts where shop = ?");
    return () -> {
      long shop = shopOf(client.anyAccount());
      select.setLong(1, shop);
      int count = 0;
      try (ResultSet rows = select.executeQuery()) {
        for (; rows.next(); count++) {
          long id = rows.getLong(1);
          require(shopOf(id) == shop && rows.getLong(2) == balanceOf(id));
        }
      }
      require(count == 10);
      return 0;
    };
  }

  private static Operation byName(Client client, String sql) throws SQLException {
    PreparedStatement select = client.prepare(sql);
    return () -> {
      long id = client.anyAccount();
      select.setString(1, nameOf(id));
      return expectBalance(select, id);
    };
  }

  private static long expectBalance(PreparedStatement select, long id) throws SQLException {
    try (ResultSet row = select.executeQuery()) {
      require(row.next() && row.getLong(1) == balanceOf(id) && !row.next());
    }
    return 0;
  }
}
