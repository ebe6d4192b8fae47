package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.Rows;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CancelTest extends DriverFixture {
  private static final String UPDATE = "update accounts set balance = 0 where id = 1";

  @RegisterExtension final Actors actors = new Actors();
  private final CountDownLatch letGo = new CountDownLatch(1);

  @ParameterizedTest
  @ValueSource(strings = {"cancel", "close statement", "close", "abort", "interrupt"})
  void aWaitForKeysIsStoppedFromAnotherThread(String how) throws SQLException {
    holdFirstAccount();
    Actor<Throwable> waiter =
        actors.call("waiter", () -> fails("57014", () -> statement.execute(UPDATE)));
    awaitWaiter();
    switch (how) {
      case "cancel" -> statement.cancel();
      case "close statement" -> statement.close();
      case "close" -> connection.close();
      case "abort" -> connection.abort(Runnable::run);
      default -> waiter.thread().interrupt();
    }
    waiter.join();
    letGo.countDown();
    assertThat(balances()).containsExactly(100L, 200L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCommitThatWaitsIsStoppedWithItsConnection(boolean aborts) throws SQLException {
    holdFirstAccount();
    connection.setAutoCommit(false);
    statement.execute(UPDATE);
    Actor<Throwable> waiter = actors.call("waiter", () -> fails("57014", connection::commit));
    awaitWaiter();
    if (aborts) {
      connection.abort(Runnable::run);
    } else {
      connection.close();
    }
    waiter.join();
    letGo.countDown();
    assertThat(balances()).containsExactly(100L, 200L);
  }

  @Test
  void aCancelledBatchIsNotRunAgainOneByOne() throws SQLException {
    holdFirstAccount();
    statement.addBatch("update accounts set balance = 0 where id = 2");
    statement.addBatch(UPDATE);
    Actor<Throwable> waiter = actors.call("waiter", () -> fails("57014", statement::executeBatch));
    awaitWaiter();
    statement.cancel();
    assertThat(((BatchUpdateException) waiter.join()).getUpdateCounts()).isEmpty();
    letGo.countDown();
    assertThat(balances()).containsExactly(100L, 200L);
  }

  @Test
  void aTimeOutEndsTheWaitOfAStatementAndOfABatch() throws SQLException {
    holdFirstAccount();
    statement.setQueryTimeout(1);
    assertThatThrownBy(() -> statement.execute(UPDATE)).isInstanceOf(SQLTimeoutException.class);
    statement.addBatch(UPDATE);
    assertThatThrownBy(statement::executeBatch)
        .isInstanceOfSatisfying(
            SQLTimeoutException.class,
            e ->
                assertThat((Throwable) e.getNextException())
                    .isInstanceOf(BatchUpdateException.class));
    letGo.countDown();
  }

  @Test
  void aCancelStopsAStreamAndLeavesTheStatementUsable() throws SQLException {
    PreparedStatement query = connection.prepareStatement(streamedQuery());
    query.cancel();
    ResultSet result = query.executeQuery();
    assertThat(result.next()).isTrue();
    query.cancel();

    fails("57014", result::next);
    fails("24000", result::next);
    assertThat(store.stats().openSnapshots()).isZero();
    assertThat(query.executeQuery().next()).isTrue();
  }

  @Test
  void aCloseFromAnotherThreadNeverLooksLikeTheEndOfTheRows() throws Exception {
    ResultSet result = row(streamedQuery());
    CountDownLatch reading = new CountDownLatch(1000);
    int rows = 27_030;
    Actor<Throwable> reader =
        actors.call(
            "reader",
            () ->
                catchThrowable(
                    () -> {
                      for (int i = 1; i < rows && result.next(); i++) {
                        reading.countDown();
                      }
                      Eventually.until("it is closed", ((StoreConnection) connection)::isClosed);
                      result.next();
                    }));
    reading.await();
    connection.close();
    assertThat(reader.join()).isInstanceOf(SQLException.class);
  }

  @Test
  void anAbortClosesAtOnceAndLeavesTheRestToItsExecutor() throws SQLException {
    ResultSet result = row(streamedQuery());
    List<Runnable> tasks = new ArrayList<>();
    connection.abort(tasks::add);
    connection.abort(tasks::add);

    assertThat(connection.isClosed()).isTrue();
    fails("24000", result::next);
    assertThat(store.stats().openSnapshots()).isOne();
    assertThat(tasks).hasSize(1).first().satisfies(Runnable::run);
  }

  private void holdFirstAccount() {
    CountDownLatch holding = new CountDownLatch(1);
    actors.run(
        "holder",
        () ->
            store.run(
                Rows.create().write(store.table("accounts"), 1),
                txn -> {
                  holding.countDown();
                  letGo.await();
                }));
    Eventually.until("the row is held", () -> holding.getCount() == 0);
  }

  private void awaitWaiter() {
    Eventually.until("the statement waits", () -> store.dump().toString().contains("waiter"));
  }
}
