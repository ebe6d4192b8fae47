package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Allocations;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FreeRowIdsTest {
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void eachCopyGivesItsOwnRowIdsLowestFirst(long seed) {
    Random random = new Random(seed);
    List<FreeRowIds> copies = new ArrayList<>(List.of(new FreeRowIds()));
    List<TreeSet<Integer>> models = new ArrayList<>(List.of(new TreeSet<>()));
    for (int step = 0; step < 5000; step++) {
      int some = random.nextInt(copies.size());
      FreeRowIds free = copies.get(some);
      TreeSet<Integer> model = models.get(some);
      int rowId = Math.max(0, (random.nextInt(4) << 18) + random.nextInt(-20, 20));
      int action = random.nextInt(100);
      if (action == 0) {
        copies.add(free.copy());
        models.add(new TreeSet<>(model));
      } else if (action < 10 && model.subSet(rowId, rowId + 9).isEmpty()) {
        free.add(rowId, rowId + 9);
        IntStream.range(rowId, rowId + 9).forEach(model::add);
      } else if (action < 30 && !model.isEmpty()) {
        assertThat(free.removeFirst()).isEqualTo(model.pollFirst());
      } else if (action < 60) {
        assertThat(free.remove(rowId)).isEqualTo(model.remove(rowId));
      } else {
        free.add(rowId);
        model.add(rowId);
      }
      assertThat(free.size()).isEqualTo(model.size());
    }
    for (int i = 0; i < copies.size(); i++) {
      assertThat(IntStream.generate(copies.get(i)::removeFirst).limit(models.get(i).size()))
          .containsExactlyElementsOf(models.get(i));
    }
  }

  @Test
  void aForkDoesNotCopyTheHolesOfALargeTable() {
    int end = 8_000_000;
    FreeRowIds free = new FreeRowIds();
    IntStream.range(0, end / 10).forEach(i -> free.add(10 * i));
    RowIdAllocator allocator = new RowIdAllocator(free, end);
    // All of the bitmap takes a megabyte.
    assertThat(Allocations.leastBytesOf(() -> allocator.copy().take())).isLessThan(50_000);
  }
}
