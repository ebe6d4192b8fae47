package io.qcc.store.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PinListTest {
  private static final int TABLES = 3;

  /** In the model, each pin simply lists the pages that its tables had when it was taken. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aPageIsLetGoExactlyWhenTheLastPinThatSeesItCloses(long seed) {
    Random random = new Random(seed);
    PinList pins = new PinList();
    Map<Pin, Map<Integer, Page>> seen = new LinkedHashMap<>();
    long generation = 1;
    Page[] current = Stream.generate(() -> new Page(null, 1)).limit(TABLES).toArray(Page[]::new);
    for (int step = 0; step < 20_000; step++) {
      int action = random.nextInt(seen.size() > 8 ? 3 : 0, 7);
      Pin some =
          seen.isEmpty() ? null : List.copyOf(seen.keySet()).get(random.nextInt(seen.size()));
      Set<Integer> tables = Set.copyOf(random.ints(2, 0, TABLES).boxed().toList());
      if (action < 2) {
        Pin pin = new Pin(generation++, action == 0 ? null : tables);
        pins.addNewest(pin);
        seen.put(pin, new HashMap<>());
        IntStream.range(0, TABLES)
            .filter(pin::covers)
            .forEach(t -> seen.get(pin).put(t, current[t]));
      } else if (action == 2 && some != null) {
        Map<Integer, Page> pages = new HashMap<>(seen.get(some));
        pages.keySet().retainAll(tables);
        Pin pin = new Pin(some.generation, Set.copyOf(pages.keySet()));
        pins.addWithin(pin, some);
        seen.put(pin, pages);
      } else if (action < 5 && some != null) {
        List<Page> unseen = new ArrayList<>(seen.remove(some).values());
        unseen.removeIf(page -> List.of(current).contains(page) || isSeen(page, seen));
        List<Page> released = new ArrayList<>();
        pins.remove(some, released::addAll);
        assertThat(released).containsExactlyInAnyOrderElementsOf(unseen);
      } else {
        int table = random.nextInt(TABLES);
        assertThat(pins.retain(current[table], table)).isEqualTo(isSeen(current[table], seen));
        current[table] = new Page(null, generation);
      }
      assertThat(pins.size()).isEqualTo(seen.size());
    }
  }

  @Test
  void aPinWithManyPagesClosesInBatchesBetweenWhichOthersGoOn() {
    PinList pins = new PinList();
    Pin older = new Pin(1, null);
    Pin closing = new Pin(2, null);
    pins.addNewest(older);
    pins.addNewest(closing);
    List<Page> pages =
        IntStream.range(0, 10 * PinList.BATCH).mapToObj(i -> new Page(null, 1 + i % 2)).toList();
    pages.forEach(page -> pins.retain(page, 0));

    List<Page> released = new ArrayList<>();
    pins.remove(
        closing,
        batch -> {
          assertThat(batch).hasSizeLessThanOrEqualTo(PinList.BATCH);
          assertThat(Thread.holdsLock(pins)).isFalse();
          assertThat(pins.retain(new Page(null, 2), 0)).isFalse();
          if (released.isEmpty()) {
            pins.remove(older, released::addAll);
          }
          released.addAll(batch);
        });
    assertThat(released).hasSameSizeAs(pages);
    assertThat(Set.copyOf(released)).isEqualTo(Set.copyOf(pages));
    assertThat(pins.size()).isZero();
  }

  private static boolean isSeen(Page page, Map<Pin, Map<Integer, Page>> seen) {
    return seen.values().stream().anyMatch(pages -> pages.containsValue(page));
  }
}
