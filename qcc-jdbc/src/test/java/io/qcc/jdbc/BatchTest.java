package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchTest extends DriverFixture {
  @Test
  void inAutoCommitAThousandChangesShareACommit() throws SQLException {
    PreparedStatement insert =
        connection.prepareStatement(
            "insert into accounts (balance) values (?)", Statement.RETURN_GENERATED_KEYS);
    for (int i = 0; i < 2500; i++) {
      insert.setInt(1, i);
      insert.addBatch();
    }
    long commits = store.stats().commits();

    assertThat(insert.executeBatch()).hasSize(2500).containsOnly(1);
    assertThat(store.stats().commits() - commits).isEqualTo(3);
    assertThat(column(insert.getGeneratedKeys()))
        .isEqualTo(
            column(
                statement.executeQuery("select id from accounts where id > 2 order by balance")));
    assertThat(insert.executeBatch()).isEmpty();
  }

  @Test
  void changesOfLongRowsShareACommitToo() throws SQLException {
    statement.execute("create table notes (id bigint primary key, body text unique)");
    PreparedStatement upsert =
        connection.prepareStatement(
            "insert into notes values (?, ?) on conflict (id) do update set body = excluded.body");
    for (int i = 0; i < 1000; i++) {
      upsert.setInt(1, i % 500);
      upsert.setString(2, i + "x".repeat(5000));
      upsert.addBatch();
    }
    long commits = store.stats().commits();

    assertThat(upsert.executeBatch()).hasSize(1000).containsOnly(1);
    assertThat(store.stats().commits() - commits).isOne();
  }

  @ParameterizedTest
  @CsvSource({"true, 0", "true, 999", "true, 1003", "false, 3"})
  void justTheCommandsBeforeAFailureTakeEffect(boolean autoCommit, int bad) throws SQLException {
    connection.setAutoCommit(autoCommit);
    PreparedStatement insert =
        connection.prepareStatement(
            "insert into accounts (balance) values (?)", Statement.RETURN_GENERATED_KEYS);
    for (int i = 0; i < bad + 5; i++) {
      insert.setInt(1, i == bad ? -1 : i);
      insert.addBatch();
    }

    BatchUpdateException failure = (BatchUpdateException) fails("23514", insert::executeBatch);
    connection.setAutoCommit(true);

    assertThat(failure.getUpdateCounts()).hasSize(bad).doesNotContain(0);
    assertThat((Throwable) failure.getNextException())
        .isInstanceOf(SQLIntegrityConstraintViolationException.class);
    assertThat(column(insert.getGeneratedKeys())).hasSize(bad);
    assertThat(balances()).hasSize(2 + bad);
    assertThat(insert.executeBatch()).isEmpty();
  }

  @Test
  void itMayChangeTheSchemaButNotGiveRows() throws SQLException {
    for (String sql :
        List.of(
            "create table t (n bigint)",
            "insert into t values (1), (2)",
            "update t set n = 3",
            "drop table t",
            "select 1",
            "delete from accounts")) {
      statement.addBatch(sql);
    }
    assertThat(
            ((BatchUpdateException) fails("07003", statement::executeLargeBatch))
                .getLargeUpdateCounts())
        .containsExactly(0, 2, 2, 0);
    assertThat(balances()).hasSize(2);
  }

  @Test
  void changesOfManyRowsRunByThemselves() throws SQLException {
    statement.execute("create table t (n bigint)");
    statement.execute("insert into t values (0)");
    for (int i = 0; i < 16; i++) {
      statement.execute("insert into t select n from t");
    }
    statement.addBatch("update t set n = n + 1");
    statement.addBatch("update t set n = n * 3");
    long commits = store.stats().commits();

    assertThat(statement.executeBatch()).containsExactly(1 << 16, 1 << 16);
    assertThat(store.stats().commits() - commits).isEqualTo(2);
    assertThat(row("select sum(n) from t").getLong(1)).isEqualTo(3 << 16);
  }

  @Test
  void aReadOnlyConnectionRefusesIt() throws SQLException {
    connection.setReadOnly(true);
    statement.addBatch("delete from accounts where id = 1");
    statement.addBatch("delete from accounts where id = 2");
    fails("25006", statement::executeBatch);
    assertThat(balances()).hasSize(2);
  }
}
