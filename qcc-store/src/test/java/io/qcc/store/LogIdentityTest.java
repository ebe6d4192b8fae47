package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.LogIdentity;
import io.qcc.store.failure.InvalidStateException;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LogIdentityTest {
  private static final SimulatedStore STORE = new SimulatedStore(1 << 20, 1 << 20, false);

  @Test
  void aStoreAndItsBackupKnowTheirLogAndRefuseAnother() throws IOException {
    SimulatedDisk disk = new SimulatedDisk();
    SimulatedDisk backup = new SimulatedDisk();
    try (Bank bank = new Bank(STORE.open(disk))) {
      bank.add(1, 1);
      String digest = Bank.digest(bank.store);
      assertThat(bank.store.database.applied.logId()).isNull();
      LogIdentity.bind(bank.store.database, "payments");
      assertThat(Bank.digest(bank.store)).isEqualTo(digest);
      SimulatedStore.backUp(bank.store, backup);
    }
    for (SimulatedDisk each : new SimulatedDisk[] {disk, backup}) {
      try (Store store = STORE.open(each)) {
        long operations = each.operations;
        LogIdentity.bind(store.database, "payments");
        assertThatThrownBy(() -> LogIdentity.bind(store.database, "orders"))
            .isInstanceOf(InvalidStateException.class)
            .hasMessageContainingAll("payments", "orders");
        assertThat(each.operations).isEqualTo(operations);
      }
    }
  }

  @Test
  void anIdentityThatWasAcknowledgedSurvivesAPowerCut() throws IOException {
    Throwable failure;
    int nth = 0;
    do {
      SimulatedDisk disk = new SimulatedDisk();
      try (Store store = STORE.open(disk)) {
        disk.failAt(nth, true);
        failure = catchThrowable(() -> LogIdentity.bind(store.database, "payments"));
        assertThat(store.database.applied.logId()).isEqualTo(failure == null ? "payments" : null);
        try (Store reopened = STORE.open(disk.afterPowerLoss(new Random(nth++)))) {
          assertThat(reopened.database.applied.logId())
              .isIn("payments", store.database.applied.logId());
        }
        disk.failNever();
      }
    } while (failure != null);
    assertThat(nth).isGreaterThan(5);
  }
}
