package io.qcc.sim.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The check of the accounts, after 30 went from one to the other and came back. */
class AcknowledgementsTest {
  @Test
  void eachTransferAppliedOnceIsValid() {
    assertThat(faultsOf(account(0, 1000, 2), account(1, 1000, 2))).isEmpty();
  }

  @Test
  void aRepeatedTransferIsCaught() {
    assertThat(faultsOf(account(0, 970, 3), account(1, 1030, 3))).hasSize(2);
  }

  @Test
  void lostTransfersAreCaughtThoughTheyCancelOut() {
    assertThat(faultsOf(account(0, 1000, 0), account(1, 1000, 0))).hasSize(2);
  }

  @Test
  void aWrongTotalIsCaught() {
    assertThat(faultsOf(account(0, 1000, 2), account(1, 999, 2)))
        .contains("the total is 1999, not 2000");
  }

  @Test
  void aMissingAccountIsCaught() {
    assertThat(faultsOf(account(0, 1000, 2))).contains("there are 1 accounts, not 2");
  }

  private static Object[] account(long id, long balance, long transfers) {
    return new Object[] {id, balance, transfers};
  }

  private static List<String> faultsOf(Object[]... accounts) {
    Acknowledgements acknowledged = new Acknowledgements(2);
    acknowledged.add(0, 1, 30);
    acknowledged.add(1, 0, 30);
    Faults faults = new Faults();
    acknowledged.check(Stream.of(accounts).map(row -> List.of(row)).iterator(), faults);
    return faults.named();
  }
}
