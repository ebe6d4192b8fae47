package io.qcc.sim.workload;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.sim.workload.FeeLedger.FeeAccess;
import io.qcc.sim.workload.FeeLedger.Transfer;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeeLedgerTest {
  private final SplittableRandom random = new SplittableRandom(1);
  private final FeeLedger ledger = new FeeLedger(2, FeeAccess.ACCUMULATED, value -> value);

  @Test
  void transfersInTurnAreValid() {
    Transfer transfer = ledger.newTransfer();
    for (int i = 0; i < 5000; i++) {
      transfer.draw(random).apply();
    }

    assertThat(faultsAfter(5000)).isEmpty();
  }

  @Test
  void transfersThatOverlapChangeTheTotal() {
    Transfer first = ledger.newTransfer().draw(random);
    first.compute();
    ledger.newTransfer().draw(random).apply();
    first.writeBack();

    assertThat(faultsAfter(2)).containsExactly("the total is 2001, and was 2000");
  }

  @Test
  void aTransferThatNeverRanIsMissingFromTheFees() {
    ledger.newTransfer().draw(random).apply();

    assertThat(faultsAfter(2)).containsExactly("the fees are 1 after 2 transfers");
  }

  @ParameterizedTest
  @CsvSource({"ACCUMULATED, 1", "WRITTEN, 0"})
  void declaresTwoAccountsAndTheFeeAccount(FeeAccess access, int accumulated) {
    Transfer transfer = new FeeLedger(2, access, value -> value).newTransfer();
    Keys keys = transfer.draw(random).declareIn(Keys.create());

    assertThat(keys.size()).isEqualTo(3);
    assertThat(IntStream.range(0, 3).filter(keys::isAccumulateAt)).hasSize(accumulated);
  }

  private List<String> faultsAfter(long committed) {
    Faults faults = new Faults();
    ledger.validate(committed, faults);
    return faults.named();
  }
}
