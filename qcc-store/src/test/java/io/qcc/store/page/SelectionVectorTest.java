package io.qcc.store.page;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.Random;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Chains of tests on packed pages, against the same tests on each cell. */
class SelectionVectorTest {
  private static final int KEYS = 1 << 10;

  /** The ranges lie on both sides of each width, and of each width's spare bit. */
  @ParameterizedTest
  @ValueSource(
      longs = {0, 1, 127, 128, 254, 255, 32_767, 32_768, 65_534, 65_535, 1L << 31, 1L << 40})
  void keepsExactlyTheRowsThatPass(long range) {
    Random random = new Random(range);
    for (int round = 0; round < 150; round++) {
      int[] offsets = new int[Page.CELLS];
      SelectionVector selection = new SelectionVector(offsets);
      selection.startWithAll();
      int[] expected = Pager.ALL_OFFSETS;
      for (int step = random.nextInt(4); step >= 0 && selection.count() > 0; step--) {
        long base = random.nextInt(2000) - 1000;
        long[] cells = cells(base, range, random);
        LongPredicate passes = applyAnyTest(selection, PackedPage.of(cells), base, range, random);
        expected = IntStream.of(expected).filter(row -> passes.test(cells[row])).toArray();
        assertThat(selection.count()).as("round %d", round).isEqualTo(expected.length);
      }
      selection.list();
      assertThat(Arrays.copyOf(offsets, selection.count())).isEqualTo(expected);
    }
  }

  private static long[] cells(long base, long range, Random random) {
    long[] cells = random.longs(Page.CELLS, base, base + range + 1).toArray();
    cells[0] = base;
    cells[1] = base + range;
    if (random.nextInt(4) == 0) {
      cells[2 + random.nextInt(Page.CELLS - 2)] = Cells.NULL;
    }
    return cells;
  }

  private static LongPredicate applyAnyTest(
      SelectionVector selection, PackedPage page, long base, long range, Random random) {
    long low = base - 1 + random.nextLong(range / 2 + 2);
    long high = base + range + 1 - random.nextLong(range / 2 + 2);
    if (random.nextBoolean()) {
      selection.keepWithin(page, low, high);
      return cell -> cell >= low && cell <= high;
    }
    long[] words = random.longs(KEYS / Long.SIZE).toArray();
    byte[] marks = new byte[KEYS];
    for (int key = 0; key < KEYS; key++) {
      marks[key] = (byte) (words[key / Long.SIZE] >>> key & 1);
    }
    if (random.nextBoolean()) {
      selection.keepSet(page, words, low);
    } else {
      selection.keepMarked(page, marks, low);
    }
    selection.keepWithin(page, Cells.NULL + 1, Long.MAX_VALUE);
    return cell -> cell != Cells.NULL && marks[(int) (cell - low) & (KEYS - 1)] == 1;
  }
}
