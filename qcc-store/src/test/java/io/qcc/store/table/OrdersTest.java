package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the orders of a table with a sorted model of its rows. */
class OrdersTest {
  private static final Schema SCHEMA =
      Schema.dimension("t")
          .column("id", Type.INTEGER)
          .column("n", Type.INTEGER)
          .column("s", Type.STRING)
          .column("x", Type.NUMERIC)
          .key("id");
  private static final int[] KEY = {0};

  private final ScratchTable table =
      new ScratchTable(SCHEMA, new int[] {1}, new int[] {2, 1}, new int[] {1, 3, 0});
  private final TreeMap<Integer, Object[]> model = new TreeMap<>();
  private final Set<Long> keys = new HashSet<>();
  private final Random random = new Random(1);
  private long nextKey;

  @AfterEach
  void close() {
    table.close();
  }

  /** From the last of these first keys, the dense rows wrap around. */
  @ParameterizedTest
  @ValueSource(longs = {1, Long.MIN_VALUE + 1, Long.MAX_VALUE - 100})
  void allOrdersAgreeWithTheRowsOfTheTableAndOfItsSnapshots(long firstKey) {
    nextKey = firstKey;
    IntStream.range(0, 2500).forEach(i -> insert(nextKey++));
    for (int round = 0; round < 3; round++) {
      TableVersion before = table.snapshot();
      Map<Integer, Object[]> rowsBefore = new TreeMap<>(model);
      change(700);
      assertAgree(before, rowsBefore);
      assertAgree(table.live, model);
    }
  }

  /** After many removals an index is built anew, and after few it takes in only the new rows. */
  @ParameterizedTest
  @ValueSource(ints = {100, 3000})
  void indexesThatHaveFallenBehindCatchUp(int changes) {
    IntStream.range(0, 1000).forEach(i -> insert(i % 2 == 0 ? i : random.nextLong()));
    table.live.deferAllIndexes();
    change(changes);
    IntStream.range(0, 1500).forEach(i -> insert(random.nextLong()));
    assertThatIllegalStateException()
        .isThrownBy(() -> table.live.seek(new int[] {1}, KeyRange.prefix(), false));
    table.live.catchUp(() -> {});
    change(100);
    assertAgree(table.live, model);
    model.forEach(
        (rowId, row) ->
            assertThat(table.pager.reading(() -> table.live.rowIdOf((Long) row[0], null)))
                .isEqualTo(rowId));
  }

  @Test
  void keysThatCountUpHaveNoEntries() {
    LongStream.range(0, 5000).forEach(this::insert);
    assertThat(table.live.orders.ofKey.pages.pages()).isEmpty();
    assertThat(table.live.index.columns().get(0).pages()).isEmpty();
    assertThat(table.readAll(table.live.seek(KEY, KeyRange.prefix(), true), 7))
        .hasSize(5000)
        .startsWith(4999, 4998);
  }

  @Test
  void aCursorOnTheKeySkipsThePagesThatHaveNoDenseRowLeft() {
    LongStream.range(0, 3 * Page.CELLS).forEach(this::insert);
    IntStream.range(1, 2 * Page.CELLS + 5).forEach(this::delete);
    assertThat(table.live.orders.densePages.numbers().stream()).containsExactly(0, 2);
    assertAgree(table.live, model);
  }

  @Test
  void anOrderIsBuiltOverTheRowsAndGivesItsPagesBackWhenDropped() {
    IntStream.range(0, 2000).forEach(i -> insert(random.nextLong()));
    long pages = table.live.pages().count();
    table.live.addOrder(new int[] {3, 2});
    table.live.addOrder(new int[] {1});
    table.live.catchUp(() -> {});
    assertThat(table.live.orders()).hasSize(5);
    assertAgree(table.live, model);
    table.live.dropOrder(new int[] {3, 2});
    table.live.dropOrder(KEY);
    assertThat(table.live.orders()).hasSize(4);
    assertThat(table.live.pages().count()).isEqualTo(pages);
  }

  private void change(int count) {
    for (int i = 0; i < count; i++) {
      Integer rowId = model.ceilingKey(random.nextInt(model.lastKey() + 1));
      switch (random.nextInt(6)) {
        case 0 -> insert(nextKey++);
        case 1 -> insert(random.nextBoolean() ? random.nextLong() : nextKey - random.nextInt(3000));
        case 2, 3 -> delete(rowId);
        case 4 -> setOneColumn(rowId, 1 + random.nextInt(3));
        default -> {
          model.put(rowId, randomRow((Long) model.get(rowId)[0]));
          table.update(rowId, model.get(rowId));
        }
      }
    }
  }

  private void setOneColumn(int rowId, int column) {
    Object[] row = model.get(rowId).clone();
    row[column] = randomRow(0)[column];
    model.put(rowId, row);
    RowBuffer buffer = table.rowOf(row);
    table.pager.write(() -> table.live.write(rowId, column, buffer.cells, buffer.objects, 0));
  }

  private void insert(long key) {
    if (key == Long.MIN_VALUE) {
      insert(7); // This keeps the next keys dense, although no key may be the least long.
    } else if (keys.add(key)) {
      Object[] row = randomRow(key);
      model.put(table.insert(row), row);
    }
  }

  private void delete(int rowId) {
    keys.remove((Long) model.remove(rowId)[0]);
    table.delete(rowId);
  }

  private Object[] randomRow(long key) {
    String prefix = random.nextInt(20) == 0 ? "p".repeat(460) : "";
    Object[] row = {
      key,
      random.nextLong(5),
      prefix + random.nextInt(30),
      BigDecimal.valueOf(random.nextInt(99) - 50)
    };
    IntStream.range(1, row.length).filter(i -> random.nextInt(9) == 0).forEach(i -> row[i] = null);
    return row;
  }

  private void assertAgree(TableState state, Map<Integer, Object[]> rows) {
    for (int[] order : state.orders()) {
      Comparator<Integer> sorting = (one, other) -> 0;
      for (int column : order) {
        sorting = sorting.thenComparing(rowId -> rows.get(rowId)[column], Values::compare);
      }
      List<Integer> sorted = rows.keySet().stream().sorted(sorting).toList();
      for (int trial = 0; trial < 12; trial++) {
        Object[] one = rows.get(sorted.get(random.nextInt(sorted.size())));
        Object[] other = rows.get(sorted.get(random.nextInt(sorted.size())));
        KeyRange range = trial < 2 ? KeyRange.prefix() : randomRange(order, one, other);
        List<Integer> expected = new ArrayList<>(sorted);
        expected.removeIf(rowId -> !isWithin(rows.get(rowId), order, range));
        if (trial % 2 == 1) {
          Collections.reverse(expected);
        }
        assertThat(table.readAll(state.seek(order, range, trial % 2 == 1), 1 + random.nextInt(99)))
            .as("%s in %s", range, Arrays.toString(order))
            .isEqualTo(expected);
        long count = table.pager.reading(() -> state.countUpTo(order, range, Long.MAX_VALUE));
        assertThat(count)
            .isBetween((long) expected.size(), order[0] == 0 ? Long.MAX_VALUE : expected.size());
      }
    }
  }

  private KeyRange randomRange(int[] order, Object[] one, Object[] other) {
    int leading = random.nextInt(order.length + 1) * random.nextInt(2);
    Object[] equal = IntStream.of(order).limit(leading).mapToObj(column -> one[column]).toArray();
    return leading == order.length
        ? KeyRange.prefix(equal)
        : new KeyRange(
            equal,
            random.nextInt(3) == 0 ? null : one[order[leading]],
            random.nextBoolean(),
            random.nextInt(3) == 0 ? null : other[order[leading]],
            random.nextBoolean());
  }

  private static boolean isWithin(Object[] row, int[] order, KeyRange range) {
    int leading = range.equal().length;
    if (IntStream.range(0, leading)
        .anyMatch(i -> Values.compare(row[order[i]], range.equal()[i]) != 0)) {
      return false;
    } else if (range.low() == null && range.high() == null) {
      return true;
    }
    Object value = row[order[leading]];
    return value != null
        && (range.low() == null
            || Values.compare(value, range.low()) >= (range.lowInclusive() ? 0 : 1))
        && (range.high() == null
            || Values.compare(range.high(), value) >= (range.highInclusive() ? 0 : 1));
  }
}
