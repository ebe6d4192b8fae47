package io.qcc.store.vector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Bytes;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The radix sort against a stable sort by comparisons. */
class RowSorterTest {
  private static final Workers IN_PARALLEL =
      (tasks, task) -> IntStream.range(0, tasks).parallel().forEach(task);

  private static final List<String> LETTERS =
      List.of("\0", "a", "b", "\u00ff", "\ud7ff", "\uffff", "\ud83d\ude00", "\ud83d\ude01");

  private record Kind(Type type, Function<Random, Object> values) {}

  private static final List<Kind> KINDS =
      List.of(
          new Kind(Type.INTEGER, random -> (long) random.nextInt(3)),
          new Kind(Type.INTEGER, random -> random.nextLong(-5000, 5000)),
          new Kind(Type.INTEGER, random -> random.nextLong() >> random.nextInt(64) | 1),
          new Kind(Type.INTEGER, random -> Long.MAX_VALUE * random.nextInt(-1, 2)),
          new Kind(
              Type.INTEGER, random -> random.nextLong(random.nextInt(99) > 0 ? 999 : 1L << 40)),
          new Kind(Type.DOUBLE, random -> random.nextInt(-9, 9) / (double) random.nextInt(99)),
          new Kind(Type.STRING, random -> text(random, 3)),
          new Kind(Type.STRING, random -> text(random, 20)),
          new Kind(Type.STRING, random -> "Clerk#000" + random.nextInt(3000)),
          new Kind(Type.STRING, random -> "x".repeat(150 * random.nextInt(3)) + text(random, 3)),
          new Kind(Type.STRING, random -> "x".repeat(300) + text(random, 4)),
          new Kind(Type.UUID, random -> new UUID(random.nextInt(-2, 2), random.nextInt(-99, 99))),
          new Kind(Type.BYTES, random -> Bytes.copyOf(bytes(random))),
          new Kind(
              Type.NUMERIC,
              random ->
                  BigDecimal.valueOf(random.nextInt(-50, 50), random.nextInt(3))
                      .add(BigDecimal.valueOf(random.nextInt(3), 30))));

  private final QueryBudget budget = QueryBudget.unlimited();

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 24, 25, 200, 5000})
  void eachKindOfKeySortsAsItCompares(int size) {
    for (int seed = 0; seed < 2 * KINDS.size(); seed++) {
      check(seed, size);
    }
  }

  /** Runs and buckets are here too long for one thread. */
  @ParameterizedTest(name = "seed {0}")
  @ValueSource(ints = {0, 4, 8})
  void threadsShareALongSort(int seed) {
    check(seed, 2 * RadixSort.MAX_SMALL + 77);
  }

  @Test
  @Tag("slow")
  void threadsShareALongSortOfEachKind() {
    for (int seed = 0; seed < KINDS.size(); seed++) {
      check(KINDS.size() + seed, 2 * RadixSort.MAX_SMALL);
    }
  }

  /** Every block rises, and only the step from one block to the next falls. */
  @Test
  void blocksThatAreEachInOrderAreStillSorted() {
    int size = 2 * RadixSort.MAX_SMALL;
    Vector[] keys = {
      Vector.of(Type.INTEGER, size, row -> (long) row % Workers.BLOCK_ROWS, new Reservation(budget))
    };
    assertThat(RowSorter.rising(keys, budget).sort(size, new Reservation(budget)))
        .startsWith(0, Workers.BLOCK_ROWS, 2 * Workers.BLOCK_ROWS);
  }

  @Test
  void itChargesForItsWorkAndKeepsOnlyTheResult() {
    int size = 50_000;
    Vector[] keys = {vectorOf(KINDS.get(7), size, new Random(1))};
    QueryBudget tight = QueryBudget.of(16L * size);
    assertThatThrownBy(() -> RowSorter.rising(keys, tight).sort(size, new Reservation(tight)))
        .hasMessageContaining("memory");
    QueryBudget ample = QueryBudget.of(96L * size);
    RowSorter.rising(keys, ample).sort(size, new Reservation(ample));
    assertThat(ample.usedBytes()).isEqualTo(4L * size);
  }

  /** These strings differ so late that only comparing them tells them apart. */
  @Test
  void itCanBeStoppedWhileItCompares() {
    int size = 5000;
    Random random = new Random(1);
    Vector[] keys = {
      Vector.of(
          Type.STRING, size, row -> "x".repeat(300) + random.nextLong(), new Reservation(budget))
    };
    AtomicInteger checks = new AtomicInteger();
    QueryBudget stopped =
        QueryBudget.until(Long.MAX_VALUE, () -> checks.incrementAndGet() > size / 8);
    assertThatThrownBy(() -> RowSorter.rising(keys, stopped).sort(size, new Reservation(stopped)))
        .isInstanceOf(CancellationException.class);
  }

  private void check(int seed, int size) {
    Random random = new Random(31L * seed + size);
    Vector[] keys = new Vector[1 + random.nextInt(3)];
    List<Expr.SortKey> order = new ArrayList<>();
    for (int key = 0; key < keys.length; key++) {
      int kind = key == 0 ? seed % KINDS.size() : random.nextInt(KINDS.size());
      keys[key] = vectorOf(KINDS.get(kind), size, random);
      order.add(new Expr.SortKey(Expr.Constant.NULL, random.nextBoolean(), random.nextBoolean()));
    }
    int leading = random.nextInt(keys.length + 1);
    RowSorter sorter = new RowSorter(keys, order, budget);
    RowSorter groups = new RowSorter(Arrays.copyOf(keys, leading), order, budget);
    int[] expected =
        IntStream.range(0, size).boxed().sorted(sorter::compare).mapToInt(row -> row).toArray();

    Ordering sorted = sorter.on(IN_PARALLEL).sortInGroups(size, leading, new Reservation(budget));
    assertThat(Arrays.mismatch(sorted.rows, expected)).as("seed %d", seed).isEqualTo(-1);
    assertThat(
            IntStream.range(1, size)
                .filter(
                    i ->
                        sorted.startsPeers(i) == (sorter.compare(expected[i - 1], expected[i]) == 0)
                            || sorted.startsGroup(i)
                                == (groups.compare(expected[i - 1], expected[i]) == 0))
                .findFirst())
        .as("a place with a wrong mark, with seed %d", seed)
        .isEmpty();
  }

  private Vector vectorOf(Kind kind, int size, Random random) {
    int nulls = List.of(0, 0, 0, 1, 1, 9).get(random.nextInt(6));
    return Vector.of(
        kind.type,
        size,
        row -> random.nextInt(10) < nulls ? null : kind.values.apply(random),
        new Reservation(budget));
  }

  private static String text(Random random, int longest) {
    List<String> letters = new ArrayList<>(Collections.nCopies(random.nextInt(longest + 1), ""));
    letters.replaceAll(blank -> LETTERS.get(random.nextInt(LETTERS.size())));
    return String.join("", letters);
  }

  private static byte[] bytes(Random random) {
    byte[] bytes = new byte[random.nextInt(10)];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) random.nextInt(-1, 2);
    }
    return bytes;
  }
}
