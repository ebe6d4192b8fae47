package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConnectionModesTest extends DriverFixture {
  private static final String EMPTY_FIRST = "update accounts set balance = 0 where id = 1";

  @Test
  void changesArePrivateUntilTheCommit() throws SQLException {
    connection.setAutoCommit(false);
    statement.execute(EMPTY_FIRST);
    connection.setAutoCommit(false);
    assertThat(row("select sum(balance) from accounts").getLong(1)).isEqualTo(200);
    assertThat(balances()).containsExactly(100L, 200L);
    connection.rollback();
    statement.execute("update accounts set balance = 1 where id = 2");
    connection.commit();
    assertThat(balances()).containsExactly(100L, 1L);
  }

  @Test
  void turningAutoCommitOnCommitsAndClosingRollsBack() throws SQLException {
    connection.setAutoCommit(false);
    statement.execute(EMPTY_FIRST);
    connection.setAutoCommit(true);
    connection.setAutoCommit(false);
    statement.execute("delete from accounts");
    connection.close();
    assertThat(balances()).containsExactly(0L, 200L);
  }

  @Test
  void aTransactionMayPassBetweenThreadsOfAnyKind() throws Exception {
    List<ExecutorService> pools =
        new ArrayList<>(
            List.of(Executors.newSingleThreadExecutor(), Executors.newWorkStealingPool(1)));
    if (Runtime.version().feature() >= 21) {
      pools.add(
          (ExecutorService)
              Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null));
    }
    connection.setAutoCommit(false);
    try {
      for (ExecutorService pool : pools) {
        statement.execute("update accounts set balance = balance - 1 where id = 1");
        pool.submit(
                () -> {
                  statement.execute("update accounts set balance = balance + 1 where id = 2");
                  connection.commit();
                  return null;
                })
            .get();
      }
    } finally {
      pools.forEach(ExecutorService::shutdown);
    }
    assertThat(balances()).containsExactly(100L - pools.size(), 200L + pools.size());
  }

  @Test
  void autoCommitHasNoTransactionToEnd() {
    fails("25P01", connection::commit);
    fails("25P01", connection::rollback);
    fails("25P01", connection::setSavepoint);
  }

  @Test
  void afterAConflictNothingCommitsUntilTheTransactionIsEnded() throws SQLException {
    connection.setAutoCommit(false);
    Savepoint start = connection.setSavepoint();
    row("select balance from accounts where id = 1");
    store.execute("update accounts set balance = 7 where id = 1");

    assertThat(fails("40001", () -> statement.execute(EMPTY_FIRST)))
        .isInstanceOf(SQLTransactionRollbackException.class);
    fails("40001", () -> statement.execute("delete from accounts where id = 2"));
    fails("40001", () -> connection.rollback(start));
    fails("40001", () -> connection.setAutoCommit(true));
    assertThat(balances()).containsExactly(7L, 200L);
    assertThat(connection.getAutoCommit()).isFalse();

    statement.execute(EMPTY_FIRST);
    connection.commit();
    assertThat(balances()).containsExactly(0L, 200L);
  }

  @Test
  void aReadOnlyTransactionStaysOnTheStateOfItsFirstStatement() throws SQLException {
    connection.setReadOnly(true);
    fails("25006", () -> statement.execute(EMPTY_FIRST));
    connection.setAutoCommit(false);
    store.execute(EMPTY_FIRST);
    assertThat(row("select sum(balance) from accounts").getLong(1)).isEqualTo(200);
    store.execute("delete from accounts");
    connection.rollback(connection.setSavepoint());

    assertThat(row("select sum(balance) from accounts").getLong(1)).isEqualTo(200);
    fails("25006", () -> statement.execute("drop table accounts"));
    fails("25001", () -> connection.setReadOnly(false));
    connection.commit();
    assertThat(row("select count(*) from accounts").getLong(1)).isZero();
  }

  @Test
  void savepointsNest() throws SQLException {
    connection.setAutoCommit(false);
    statement.execute(EMPTY_FIRST);
    Savepoint outer = connection.setSavepoint("outer");
    statement.execute("delete from accounts where id = 2");
    Savepoint inner = connection.setSavepoint();
    connection.rollback(outer);
    fails("3B001", () -> connection.rollback(inner));
    statement.execute("insert into accounts values (3, 3)");
    Savepoint later = connection.setSavepoint();
    connection.releaseSavepoint(outer);
    fails("3B001", () -> connection.rollback(outer));
    fails("3B001", () -> connection.releaseSavepoint(later));
    connection.commit();

    assertThat(balances()).containsExactly(0L, 200L, 3L);
    assertThat(outer.getSavepointName()).isEqualTo("outer");
    assertThat(inner.getSavepointId()).isNotEqualTo(later.getSavepointId());
    fails("3B000", outer::getSavepointId);
    fails("3B000", inner::getSavepointName);
  }

  @Test
  void everyLevelOfIsolationGivesSerializable() throws SQLException {
    connection.setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
    assertThat(connection.getTransactionIsolation()).isEqualTo(Connection.TRANSACTION_SERIALIZABLE);
    fails("22023", () -> connection.setTransactionIsolation(Connection.TRANSACTION_NONE));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aResultOutlivesTheCommitUnlessItIsToldNotTo(boolean readOnly) throws SQLException {
    String query = streamedQuery() + " limit 20000";
    connection.setReadOnly(readOnly);
    connection.setAutoCommit(false);
    ResultSet held = statement.executeQuery(query);
    connection.setHoldability(ResultSet.CLOSE_CURSORS_AT_COMMIT);
    ResultSet unheld = row(query);
    connection.commit();
    store.execute("delete from numbers");

    assertThat(unheld.isClosed()).isTrue();
    assertThat(column(held).size()).isEqualTo(20_000);
  }
}
