package io.qcc.store.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.disk.Health;
import io.qcc.testing.Ballast;
import io.qcc.testing.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BufferPoolTest {
  private static final Pager PAGER = new Pager(null, Long.MAX_VALUE, new Health());

  @Test
  void theOldestUntouchedPagesGoUntilAnEighthIsFree() {
    BufferPool cache = new BufferPool(80);
    List<Page> pages = fill(cache, 10, 10);
    pages.get(1).used = true;
    cache.remove(pages.get(2));
    cache.put(pages.get(0), 20);

    assertThat(cache.isOverBudget()).isTrue();
    assertThat(evictAll(cache)).containsExactly(pages.get(0), pages.get(3));
    assertThat(cache.isOverBudget()).isFalse();
  }

  @Test
  void touchedPagesGoRoundAClock() {
    BufferPool cache = new BufferPool(80);
    List<Page> pages = fill(cache, 4, 25);
    pages.forEach(page -> page.used = true);
    assertThat(cache.victim()).isSameAs(pages.get(0));

    pages.get(0).used = true;
    assertThat(evictAll(cache)).containsExactly(pages.get(1), pages.get(2));
  }

  @Test
  void aFullHeapLosesNoPage() throws Exception {
    Scenario.run(Ballast.FLAGS, BufferPoolTest.class, "chooseOnAFullHeap");
  }

  static void chooseOnAFullHeap() {
    BufferPool cache = new BufferPool(1);
    List<Page> pages = fill(cache, 1000, 10);
    cache.victim(); // links its calls while there is room
    pages.forEach(page -> page.used = true);
    Ballast.fill();
    Page victim = cache.victim();
    Ballast.drop();

    assertThat(victim).isSameAs(pages.get(0));
    assertThat(evictAll(cache)).isEqualTo(pages);
  }

  private static List<Page> fill(BufferPool cache, int count, long bytes) {
    List<Page> pages = Stream.generate(() -> new Page(PAGER, 1)).limit(count).toList();
    pages.forEach(page -> cache.put(page, bytes));
    return pages;
  }

  private static List<Page> evictAll(BufferPool cache) {
    List<Page> evicted = new ArrayList<>();
    for (Page page = cache.victim(); page != null; page = cache.victim()) {
      cache.remove(page);
      evicted.add(page);
    }
    return evicted;
  }
}
