package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExamplesTest {

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "io.qcc.examples.Replicas | 70 70 70; equal: true",
        "io.qcc.examples.Members | member 1: no_debt; 14 points",
        "io.qcc.examples.Stock | 500 orders filled, [0, 0, 0, 0] left",
        "io.qcc.examples.Uploads | 5 of 11 bytes",
        "io.qcc.examples.Fees | 800 in fees, 99200 left",
        "io.qcc.examples.Bookings | 12 hours are booked; afternoon free: true",
        "io.qcc.examples.Checkout | 1000 requests, 10 charges",
        "io.qcc.examples.Payments | 3 payments; 10 left",
        "io.qcc.examples.Reservations | 100 hours are booked",
        "io.qcc.examples.Wallet | 45 payments; 0.50 left",
        "io.qcc.examples.Watching | 2 commits; healthy: true",
        "io.qcc.examples.Shop | [[north, 1, 12500.00], [south, 2, 12500.00]]",
      })
  void runs(Class<?> example, String output) throws Exception {
    assertThat(ChildJvm.run(List.of(), example).cleanOutput()).isEqualTo(output);
  }

  @Test
  void aLedgerThatIsKilledGoesOnToTheSerialDigest(@TempDir Path folder) throws Exception {
    String serial = ChildJvm.run(List.of(), Ledger.class, folder + "/serial", "1").cleanOutput();
    Process doomed = ChildJvm.command(List.of(), Ledger.class, folder + "/db", "4").start();
    try {
      Eventually.until(
          "the log has grown", () -> folder.resolve("db/qcc.log.2").toFile().length() > 100_000);
    } finally {
      doomed.destroyForcibly().waitFor();
    }
    try (Store store = Store.open(folder.resolve("db"));
        Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.appliedPosition()).isBetween(0L, Ledger.ENTRIES - 2);
    }
    assertThat(ChildJvm.run(List.of(), Ledger.class, folder + "/db", "4").cleanOutput())
        .isEqualTo(serial);
  }
}
