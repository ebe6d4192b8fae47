package io.qcc.store.btree;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.disk.Health;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeySorterTest {
  /** The cases have no run, one, a merge in several passes, and keys longer than a page. */
  @ParameterizedTest
  @CsvSource({"0, 0", "100, 0", "30000, 0", "60, 40000"})
  void givesAllKeysInOrder(int count, int mostPadding) {
    Random random = new Random(count);
    List<String> values =
        Stream.generate(() -> "p".repeat(random.nextInt(mostPadding + 1)) + random.nextInt(999))
            .limit(count)
            .toList();
    List<Integer> sorted = new ArrayList<>();
    Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
    try (KeySorter sorter = new KeySorter(pager, () -> {}, 7000)) {
      for (int rowId = 0; rowId < count; rowId++) {
        sorter.add(new SortKey().addObject(values.get(rowId)).at(rowId));
        if (sorter.isFull()) {
          sorter.spill();
        }
      }
      sorter.drainTo(key -> sorted.add(key.rowId()));
    } finally {
      pager.close();
    }
    assertThat(sorted)
        .isEqualTo(
            IntStream.range(0, count).boxed().sorted(Comparator.comparing(values::get)).toList());
  }
}
