package io.qcc.bench.cluster;

import io.qcc.sim.workload.Transfers;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** New tables on PostgreSQL. Each caller has a connection, and a transfer is one round trip. */
final class PostgresLedger implements Ledger {
  /** It locks the lower id first, so that it cannot deadlock. */
  private static final String SET_UP =
      """
      drop table if exists accounts, transfers;
      create table accounts (id bigint primary key, balance bigint) with (fillfactor = 50);
      create table transfers (source bigint, target bigint, amount bigint);
      insert into accounts select id, %d from generate_series(0, %d) id;
      create or replace function transfer(payer bigint, payee bigint, wanted bigint)
      returns bigint language plpgsql set enable_seqscan = off as $$
      declare
        moved bigint;
      begin
        if payee < payer then
          update accounts set balance = balance + wanted where id = payee;
        end if;
        update accounts set balance = balance - wanted where id = payer and balance >= wanted;
        moved := case when found then wanted else 0 end;
        if payee < payer and moved = 0 then
          update accounts set balance = balance - wanted where id = payee;
        elsif payee >= payer and moved > 0 then
          update accounts set balance = balance + wanted where id = payee;
        end if;
        insert into transfers values (payer, payee, moved);
        return moved;
      end $$
      """;

  private final int accounts;
  private final List<Connection> connections = new ArrayList<>();
  private final List<PreparedStatement> calls = new ArrayList<>();

  PostgresLedger(Postgres server, int accounts, int callers) throws SQLException {
    this.accounts = accounts;
    for (int i = 0; i < callers; i++) {
      connections.add(server.connect());
      calls.add(connections.get(i).prepareStatement("select transfer(?, ?, ?)"));
    }
    try (Statement sql = connections.get(0).createStatement()) {
      sql.execute(SET_UP.formatted(Transfers.OPENING_BALANCE, accounts - 1));
    }
  }

  @Override
  public void transfer(int caller) throws SQLException {
    PreparedStatement call = calls.get(caller);
    call.setLong(1, randomAccount());
    call.setLong(2, randomAccount());
    call.setLong(3, randomAmount());
    call.executeQuery().close();
  }

  @Override
  public List<long[]> query(String sql) throws SQLException {
    List<long[]> rows = new ArrayList<>();
    try (Statement statement = connections.get(0).createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      while (result.next()) {
        long[] row = new long[result.getMetaData().getColumnCount()];
        for (int i = 0; i < row.length; i++) {
          row[i] = result.getLong(i + 1);
        }
        rows.add(row);
      }
    }
    return rows;
  }

  @Override
  public int accounts() {
    return accounts;
  }

  @Override
  public void validate(long acknowledged) throws Exception {
    Ledger.super.validate(acknowledged);
    if (query("select pid from pg_stat_replication where sync_state = 'sync'").size() != 1) {
      throw new IllegalStateException("Invalid result: PostgreSQL has no synchronous standby");
    }
  }

  @Override
  public void close() {
    try {
      for (Connection connection : connections) {
        connection.close();
      }
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }
}
