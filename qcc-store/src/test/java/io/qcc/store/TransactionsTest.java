package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.ConstraintException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TransactionsTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Bank bank = new Bank(Store.inMemory());
  private final Store store = bank.store;

  @AfterEach
  void close() {
    bank.close();
  }

  @Test
  void eightThreadsInsertOrAddOnOneNewKey() {
    actors.runAll(8, number -> IntStream.range(0, 10_000).forEach(i -> bank.add(5, 1)));

    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.rowCount(bank.accounts)).isOne();
      assertThat(bank.get(snapshot, 5)).isEqualTo(80_000);
    }
  }

  @Test
  void whatIsNotDeclaredIsNamedAndNothingIsWritten() {
    Map<Rows, String> mistakes =
        Map.of(
            bank.rows(1), "did not declare row 2 of table accounts",
            bank.rows(1).read(bank.accounts, 2), "row 2 of table accounts as read only");
    mistakes.forEach(
        (rows, message) ->
            assertThatIllegalStateException()
                .isThrownBy(
                    () -> store.run(rows, txn -> List.of(1, 2).forEach(id -> bank.add(txn, id, 1))))
                .withMessageContaining(message));
    assertThat(bank.get(1)).isNull();
  }

  @Test
  void aRowMayNotLeaveItsBodyAndABodyMayNotNest() {
    Row escaped = store.call(bank.rows(1), txn -> txn.insert(bank.accounts, 1));

    assertThatIllegalStateException().isThrownBy(() -> escaped.setLong(bank.balance, 1));
    for (Runnable nested :
        List.<Runnable>of(() -> bank.add(2, 1), store::close, () -> store.dropTable("x"))) {
      assertThatIllegalStateException()
          .isThrownBy(() -> store.run(bank.rows(1), txn -> nested.run()))
          .withMessageContaining("nested");
    }
  }

  @Test
  void aValueThatDoesNotFitIsRefused() {
    Column price = bank.accounts.addColumn("price", Type.decimal(2));
    Column name = bank.accounts.addColumn("name", Type.STRING);
    List<Consumer<Row>> mistakes =
        List.of(
            row -> row.set(price, new BigDecimal("0.001")),
            row -> row.set(price, new BigDecimal("1e999999999")),
            row -> row.setLong(bank.balance, Long.MIN_VALUE),
            row -> row.set(bank.balance, "1"),
            row -> row.set(name, "\ud800"),
            row -> row.setLong(bank.accounts.column("id"), 2));
    for (Consumer<Row> mistake : mistakes) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              () -> store.run(bank.rows(1), txn -> mistake.accept(txn.insert(bank.accounts, 1))));
    }
  }

  @Test
  void anOpportunisticBodySeesOnlyStatesThatExisted() {
    bank.add(1, 100);
    bank.add(2, 0);
    AtomicInteger impossible = new AtomicInteger();
    AtomicInteger tentative = new AtomicInteger();
    actors.runAll(
        3,
        number -> {
          for (int i = 0; i < 30_000 || tentative.get() == 0; i++) {
            store.runOpportunistically(
                bank.rows(1, 2),
                txn -> {
                  impossible.addAndGet(bank.get(txn, 1) + bank.get(txn, 2) == 100 ? 0 : 1);
                  tentative.addAndGet(txn.isTentative() ? 1 : 0);
                  bank.add(txn, 1, number - 1);
                  bank.add(txn, 2, 1 - number);
                });
          }
        });
    assertThat(impossible).hasValue(0);
  }

  @Test
  void theErrorOfADiscardedRunReachesNobody() {
    bank.add(1, 0);
    CompletableFuture<Boolean> divided = new CompletableFuture<>();
    Body<RuntimeException> divide =
        txn -> {
          long divisor = bank.get(txn, 1);
          divided.complete(true);
          bank.add(txn, 2, 100 / divisor);
        };
    Actor<Void> behind =
        store.call(
            bank.rows(1),
            txn -> {
              Actor<Void> actor =
                  actors.run("behind", () -> store.runOpportunistically(bank.rows(1, 2), divide));
              divided.join();
              bank.add(txn, 1, 4);
              return actor;
            });
    behind.join();

    assertThat(bank.get(2)).isEqualTo(25);
  }

  @Test
  void aTimedTransactionGivesUpAndASnapshotWaitsForNoBody() {
    store.run(
        Rows.create().whole(bank.accounts),
        txn -> {
          bank.add(txn, 1, 1);
          assertThat(
                  actors
                      .call(
                          "timed", () -> store.tryRun(bank.rows(9), Duration.ofMillis(5), t -> {}))
                      .join())
              .isFalse();
          assertThat(actors.call("reader", () -> bank.get(1)).join()).isNull();
        });
  }

  @Test
  void keysThatDependOnDataAreFoundAgainIfTheyMove() {
    bank.add(0, 1);
    actors.runAll(
        3,
        number -> {
          for (int i = 0; i < 2_000; i++) {
            store.runDiscovering(
                bank.rows(0),
                txn -> bank.rows(bank.get(txn, 0)),
                txn -> {
                  txn.insert(bank.accounts, bank.get(txn, 0));
                  bank.add(txn, 0, 1);
                });
          }
        });
    assertThat(bank.get(0)).isEqualTo(6_001);
  }

  @Test
  void columnsAndTablesComeAndGoWhileWritersRun() {
    actors.runAll(
        3,
        number -> {
          for (int i = 0; i < 200; i++) {
            if (number == 0) {
              bank.accounts.addColumn("c" + i, Type.STRING);
              store.createTable(Schema.fact("brief").column("x", Type.DATE));
              store.dropTable("BRIEF");
            } else {
              IntStream.range(0, 20).forEach(id -> bank.add(id, 1));
            }
          }
        });
    assertThat(IntStream.range(0, 20).mapToObj(bank::get)).containsOnly(400L);
  }

  @Test
  void anEnforcedReferenceHoldsInOneTransactionAndInARace() {
    Table sales =
        store.createTable(
            Schema.fact("sales")
                .column("shop", Type.INTEGER)
                .enforcedReference("accounts", "shop"));
    Body<RuntimeException> delete = txn -> txn.get(bank.accounts, 5).delete();
    Body<RuntimeException> sell = txn -> txn.append(sales).setLong(sales.column("shop"), 5);
    for (int round = 0; round < 200; round++) {
      store.run(Rows.create().whole(sales), txn -> txn.scan(sales).forEach(Row::delete));
      bank.add(5, 1);
      assertThatExceptionOfType(ConstraintException.class)
          .isThrownBy(
              () ->
                  store.run(
                      bank.rows(5).append(sales),
                      txn -> List.of(delete, sell).forEach(b -> b.run(txn))))
          .withMessageContaining("row 5 of table accounts");
      List<Throwable> failures = Collections.synchronizedList(new ArrayList<>());
      Rows selling = Rows.create().read(bank.accounts, 5).append(sales);
      actors.runAll(
          2,
          n ->
              failures.add(
                  catchThrowable(
                      () -> store.run(n == 0 ? bank.rows(5) : selling, n == 0 ? delete : sell))));
      assertThat(failures).containsOnlyOnce((Throwable) null);
    }
    assertThatIllegalStateException().isThrownBy(() -> store.dropTable("accounts"));
  }

  @Test
  void anotherThreadCannotUseABodysRows() {
    try (Bank own = new Bank(Store.inMemory())) {
      assertThatThrownBy(
              () ->
                  own.store.run(
                      own.rows(1),
                      txn -> CompletableFuture.runAsync(() -> own.add(txn, 1, 1)).join()))
          .hasMessageContaining("another thread");
    }
  }
}
