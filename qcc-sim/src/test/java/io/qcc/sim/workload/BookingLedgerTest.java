package io.qcc.sim.workload;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Shows that the check of the {@code booking} workload finds each way of going wrong. */
class BookingLedgerTest {
  private final List<Booking> stored = new ArrayList<>();

  @Test
  void aCorrectDeskIsValid() {
    assertThat(faultsOf(wanted -> isFree(wanted) && stored.add(wanted))).isEmpty();
    assertThat(stored.size()).isBetween(1000, 1999);
  }

  @Test
  void aDoubleBookingIsCaught() {
    assertThat(faultsOf(stored::add)).isNotEmpty().allMatch(fault -> fault.contains(" overlaps "));
  }

  @Test
  void aRefusalOfASpanThatOnlyTouchesAnotherIsCaught() {
    Predicate<Booking> tooStrict =
        wanted ->
            isFree(new Booking(wanted.room(), wanted.starts(), wanted.ends() + 1))
                && stored.add(wanted);

    assertThat(faultsOf(tooStrict)).isNotEmpty().allMatch(fault -> fault.endsWith("is free"));
  }

  @Test
  void aLostBookingIsCaught() {
    assertThat(faultsOf(wanted -> true))
        .containsExactly("the 0 stored bookings are not the 2000 accepted");
  }

  @Test
  void aCodeHoldsTheWholeBooking() {
    Booking last = Booking.of(Integer.MAX_VALUE, Booking.SLOTS - 1, Booking.SLOTS + 15);

    assertThat(Booking.ofCode(last.code())).isEqualTo(last);
  }

  private boolean isFree(Booking wanted) {
    return stored.stream().noneMatch(wanted::overlaps);
  }

  private List<String> faultsOf(Predicate<Booking> desk) {
    BookingLedger ledger = new BookingLedger(2, new long[0]);
    Runnable client = ledger.newClient(new SplittableRandom(1), desk);
    for (int i = 0; i < 2000; i++) {
      client.run();
    }
    Faults faults = new Faults();
    ledger.validate(stored.stream().mapToLong(Booking::code).toArray(), faults);
    return faults.named();
  }
}
