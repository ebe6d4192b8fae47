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
    BufferPool bufferPool = new BufferPool(80);
    List<Page> pages = fill(bufferPool, 10, 10);
    pages.get(1).used = true;
    bufferPool.remove(pages.get(2));
    bufferPool.put(pages.get(0), 20);

    assertThat(bufferPool.isOverBudget()).isTrue();
    assertThat(evictAll(bufferPool)).containsExactly(pages.get(0), pages.get(3));
    assertThat(bufferPool.isOverBudget()).isFalse();
  }

  @Test
  void touchedPagesGoRoundAClock() {
    BufferPool bufferPool = new BufferPool(80);
    List<Page> pages = fill(bufferPool, 4, 25);
    pages.forEach(page -> page.used = true);
    assertThat(bufferPool.victim()).isSameAs(pages.get(0));

    pages.get(0).used = true;
    assertThat(evictAll(bufferPool)).containsExactly(pages.get(1), pages.get(2));
  }

  @Test
  void aFullHeapLosesNoPage() throws Exception {
    Scenario.run(Ballast.FLAGS, BufferPoolTest.class, "chooseOnAFullHeap");
  }

  static void chooseOnAFullHeap() {
    BufferPool bufferPool = new BufferPool(1);
    List<Page> pages = fill(bufferPool, 1000, 10);
    bufferPool.victim(); // links its calls while there is room
    pages.forEach(page -> page.used = true);
    Ballast.fill();
    Page victim = bufferPool.victim();
    Ballast.drop();

    assertThat(victim).isSameAs(pages.get(0));
    assertThat(evictAll(bufferPool)).isEqualTo(pages);
  }

  private static List<Page> fill(BufferPool bufferPool, int count, long bytes) {
    List<Page> pages = Stream.generate(() -> new Page(PAGER, 1)).limit(count).toList();
    pages.forEach(page -> bufferPool.put(page, bytes));
    return pages;
  }

  private static List<Page> evictAll(BufferPool bufferPool) {
    List<Page> evicted = new ArrayList<>();
    for (Page page = bufferPool.victim(); page != null; page = bufferPool.victim()) {
      bufferPool.remove(page);
      evicted.add(page);
    }
    return evicted;
  }
}
