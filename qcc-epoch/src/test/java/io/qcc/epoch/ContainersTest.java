package io.qcc.epoch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ContainersTest {
  private final EpochDomain domain = EpochDomain.create();
  private final List<String> reclaimed = new ArrayList<>();

  @Test
  void aCellKeepsAValueThatReplacesItself() {
    EpochCell<String> cell = new EpochCell<>(domain, reclaimed::add);
    try (domain;
        Guard guard = domain.enter()) {
      assertThat(cell.compareAndSet(guard, null, "a")).isTrue();
      cell.set("a");
      assertThat(cell.compareAndSet(guard, "a", "a")).isTrue();
      assertThat(cell.compareAndSet(guard, "x", "b")).isFalse();
      assertThat(cell.compareAndSet(guard, "a", "c")).isTrue();
      cell.set(null);
    }
    assertThat(reclaimed).containsExactly("a", "c");
  }

  @Test
  void aMapReclaimsWhatIsReplacedOrRemoved() {
    EpochMap<Integer, String> map = new EpochMap<>(domain, reclaimed::add);
    try (domain) {
      List.of("a", "a", "b").forEach(value -> map.put(1, value));
      assertThat(map.putIfAbsent(1, "c")).isFalse();
      assertThat(map.remove(2)).isFalse();
      assertThatNullPointerException().isThrownBy(() -> map.put(1, null));
      map.clear();
    }
    assertThat(reclaimed).containsExactly("a", "b");
  }

  @Test
  void aQueueAndAStackHaveOppositeHeads() {
    try (domain;
        Guard guard = domain.enter()) {
      for (EpochQueue<String> queue :
          List.of(
              EpochQueue.<String>fifo(domain, reclaimed::add),
              EpochQueue.<String>stack(domain, reclaimed::add))) {
        List.of("a", "b", "c").forEach(queue::add);
        assertThat(queue.peek(guard)).isEqualTo(queue.poll(guard));
        queue.clear();
      }
    }
    assertThat(reclaimed).containsExactly("a", "b", "c", "c", "b", "a");
  }

  @Test
  void readingNeedsProtectionThatIsInForce() {
    EpochList<String> list = new EpochList<>(domain, reclaimed::add);
    try (domain;
        EpochDomain other = EpochDomain.create();
        Guard foreign = other.enter();
        QuiescentReader offline = domain.register(() -> {})) {
      offline.offline();
      Guard closed = domain.enter();
      closed.close();
      for (Protection protection : List.of(foreign, offline, closed)) {
        assertThatIllegalStateException().isThrownBy(() -> list.forEach(protection, value -> {}));
      }
    }
  }
}
