package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.examples.Reservations.Booking;
import io.qcc.store.Store;
import io.qcc.store.failure.CheckException;
import io.qcc.testing.Actors;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ReservationsTest {
  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.builder().strict().inMemory();
  private final Reservations rooms = new Reservations(store);

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void onlyAnOverlapInTheSameRoomIsRefused() {
    assertThat(book(1, 10, 20)).isTrue();

    assertThat(List.of(book(1, 5, 11), book(1, 19, 30), book(1, 12, 13), book(1, 0, 40)))
        .containsOnly(false);
    assertThat(List.of(book(1, 5, 10), book(1, 20, 30), book(2, 10, 20))).containsOnly(true);
    assertThat(rooms.agenda(1, at(6), 1)).containsExactly(new Booking(at(10), at(20), "ada"));
    assertThatThrownBy(() -> book(3, 20, 10)).isInstanceOf(CheckException.class);
  }

  @Test
  void cancellingFreesTheSpan() {
    book(1, 10, 20);

    assertThat(rooms.cancel(1, at(10))).isTrue();
    assertThat(rooms.cancel(1, at(10))).isFalse();
    assertThat(book(1, 15, 25)).isTrue();
  }

  @Test
  void racingGuestsNeverShareARoom() {
    Queue<Booking> accepted = new ConcurrentLinkedQueue<>();
    actors.runAll(
        8,
        guest -> {
          Random random = new Random(guest);
          for (int day = 0; day < 100; day++) {
            int start = 24 * day + random.nextInt(12);
            if (book(1, start, start + 6)) {
              accepted.add(new Booking(at(start), at(start + 6), "ada"));
            }
          }
        });

    List<Booking> agenda = rooms.agenda(1, at(0), 1000);
    assertThat(agenda).hasSizeBetween(100, 200).containsExactlyInAnyOrderElementsOf(accepted);
    for (int i = 1; i < agenda.size(); i++) {
      assertThat(agenda.get(i).starts()).isAfterOrEqualTo(agenda.get(i - 1).ends());
    }
  }

  private boolean book(long room, int startHour, int endHour) {
    return rooms.book(room, at(startHour), at(endHour), "ada");
  }

  private static Instant at(int hour) {
    return Instant.EPOCH.plusSeconds(3600L * hour);
  }
}
