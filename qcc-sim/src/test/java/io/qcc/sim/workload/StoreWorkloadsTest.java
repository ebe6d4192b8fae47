package io.qcc.sim.workload;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.StoreBookings.Search;
import io.qcc.store.Store;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plants faults in the store under {@code fee} and {@code booking}, which must find them. */
class StoreWorkloadsTest {
  private final Store store = Store.builder().strict().inMemory();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "balance + 1 where id = 1 | the total is 2001, and was 2000",
        "balance + 2 * id - 1 where id < 2 | the fees are 299 after 300 transfers",
      })
  void aWrongBalanceIsCaught(String change, String fault) {
    Workload fees = new StoreFees(store, 2, Work.NONE, null);

    assertThat(faultsAfter(fees, "update fee_accounts set balance = " + change))
        .containsExactly(fault);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "OPEN | delete from bookings | 'was refused, and is free'",
        "BOUNDED | update bookings set ends = starts + 16 | overlaps",
        "BOUNDED | insert into bookings values (1, 0, 1) | stored bookings are not",
      })
  void aWrongBookingIsCaught(Search search, String change, String fault) {
    Workload bookings = new StoreBookings(store, 1, search, Work.NONE, null);

    assertThat(faultsAfter(bookings, change)).anyMatch(found -> found.contains(fault));
  }

  private List<String> faultsAfter(Workload workload, String change) {
    try (workload) {
      Runnable client = workload.newClient(new SplittableRandom(1));
      for (int i = 0; i < 300; i++) {
        client.run();
      }
      assertThat(faultsOf(workload)).isEmpty();
      store.execute(change);
      return faultsOf(workload);
    }
  }

  private static List<String> faultsOf(Workload workload) {
    Faults faults = new Faults();
    workload.validate(faults);
    return faults.named();
  }
}
