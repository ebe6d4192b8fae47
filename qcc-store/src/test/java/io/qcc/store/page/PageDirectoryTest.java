package io.qcc.store.page;

import static io.qcc.store.page.PageDirectory.CHUNK_PAGES;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Allocations;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PageDirectoryTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void noVersionSeesTheLaterWritesOfAnother(long seed) {
    Random random = new Random(seed);
    List<ColumnPages> versions = new ArrayList<>(List.of(column(0)));
    List<TreeMap<Integer, Page>> models = new ArrayList<>(List.of(new TreeMap<>()));
    for (int step = 0; step < 2000; step++) {
      int some = random.nextInt(versions.size());
      int number = Math.max(0, random.nextInt(4) * CHUNK_PAGES + random.nextInt(-5, 5));
      Page page = random.nextInt(3) == 0 ? null : new Page(null, 1);
      set(versions.get(some), number, page);
      models.get(some).compute(number, (same, old) -> page);
      if (random.nextInt(100) == 0) {
        versions.add(versions.get(some).share(retired -> {}));
        models.add(new TreeMap<>(models.get(some)));
      }
    }
    for (int i = 0; i < versions.size(); i++) {
      ColumnPages version = versions.get(i);
      assertThat(version.pages()).containsExactlyElementsOf(models.get(i).values());
      models.get(i).forEach((number, page) -> assertThat(version.page(number)).isSameAs(page));
    }
  }

  @Test
  void theFirstWriteAfterASnapshotCopiesLittleOfTheLargestColumn() {
    ColumnPages column = column(500_000_000 / Page.CELLS);
    long bytes =
        Allocations.leastBytesOf(
            () -> {
              column.share(retired -> {});
              set(column, 100_000, null);
            });
    assertThat(bytes).isLessThan(3L * Pager.PLAIN_BYTES);
  }

  @Test
  void aMissingNumberIsFoundBeyondFullChunks() {
    int end = 3 * CHUNK_PAGES;
    ColumnPages column = column(end);
    assertThat(column.firstMissing(1)).isEqualTo(end);
    for (int number : new int[] {1, CHUNK_PAGES - 1, CHUNK_PAGES, end - 1}) {
      ColumnPages before = column.share(retired -> {});
      set(column, number, null);
      assertThat(column.firstMissing(1)).isEqualTo(number);
      assertThat(column.firstMissing(number + 1)).isEqualTo(end);
      assertThat(before.firstMissing(1)).isEqualTo(end);
      set(column, number, column.page(0));
    }
    IntStream.range(end, end + 9).forEach(number -> set(column, number, column.page(0)));
    assertThat(column.firstMissing(1)).isEqualTo(end + 9);
  }

  private static ColumnPages column(int pageCount) {
    Page[] pages = new Page[pageCount];
    Arrays.fill(pages, new Page(null, 1));
    return new ColumnPages(null, false, pages, retired -> {});
  }

  private static void set(ColumnPages column, int number, Page page) {
    synchronized (column) {
      column.set(number, page);
    }
  }
}
