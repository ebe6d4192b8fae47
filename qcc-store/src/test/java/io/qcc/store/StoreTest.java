package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StoreTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();
  private final Table accounts = store.createTable("accounts", "balance");
  private final Column balance = accounts.column("balance");

  @BeforeEach
  void openTwoAccounts() {
    store.run(
        Rows.writing(accounts, 1, 2),
        txn -> {
          txn.insert(accounts, 1).setLong(balance, 100);
          txn.insert(accounts, 2);
        });
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void aBodyThatThrowsIsRolledBack() {
    IOException thrown = new IOException();
    Body<IOException> body =
        txn -> {
          move(txn, 1, 2, 30);
          txn.insert(accounts, 3);
          throw thrown;
        };

    assertThatThrownBy(() -> store.run(Rows.writing(accounts, 1, 2, 3), body)).isSameAs(thrown);
    try (Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.getLong(balance, 1)).hasValue(100);
      assertThat(snapshot.rowCount(accounts)).isEqualTo(2);
    }
  }

  @Test
  void anUndeclaredRowIsNamed() {
    assertThatIllegalStateException()
        .isThrownBy(() -> store.run(Rows.writing(accounts, 1), txn -> move(txn, 1, 2, 30)))
        .withMessageContaining("row 2 of table accounts");
  }

  @Test
  void snapshotsAreConsistentWhileWritersRunAndPagesComeBack() {
    AtomicBoolean stop = new AtomicBoolean();
    for (int from = 1; from <= 2; from++) {
      long source = from;
      actors.run(
          "writer",
          () -> {
            Rows both = Rows.writing(accounts, 1, 2);
            while (!stop.get()) {
              store.run(both, txn -> move(txn, source, 3 - source, 1));
              store.runOpportunistically(both, txn -> move(txn, source, 3 - source, 2));
            }
          });
    }
    AtomicInteger taken = new AtomicInteger();
    Eventually.until(
        "a replaced page is in the pool",
        () -> {
          try (Snapshot snapshot = store.snapshot()) {
            long first = snapshot.getLong(balance, 1).orElseThrow();
            LockSupport.parkNanos(10_000);
            assertThat(snapshot.getLong(balance, 2)).hasValue(100 - first);
          }
          return taken.incrementAndGet() > 500 && store.pool.idlePages() > 0;
        });
    stop.set(true);
  }

  private void move(Workspace txn, long from, long to, long amount) {
    Row source = txn.get(accounts, from);
    source.setLong(balance, source.getLong(balance) - amount);
    Row target = txn.get(accounts, to);
    target.setLong(balance, target.getLong(balance) + amount);
  }
}
