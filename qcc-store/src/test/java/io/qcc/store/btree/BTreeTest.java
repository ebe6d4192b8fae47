package io.qcc.store.btree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.qcc.store.disk.Health;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BTreeTest {
  private final Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
  private final ColumnPages pages = new ColumnPages(pager, false, new Page[0], page -> {});
  private final Map<Integer, String> rows = new HashMap<>();
  private int fetches;

  /** It fails for a row that has gone. */
  private final KeySource source =
      (rowId, key) -> {
        fetches++;
        return key.clear().addObject(Objects.requireNonNull(rows.get(rowId))).at(rowId);
      };

  private final BTree tree = new BTree(pages, source);

  @AfterEach
  void close() {
    pager.close();
  }

  /** With long keys the tree has three levels. With a long prefix, every key is cut. */
  @ParameterizedTest
  @CsvSource({"0, 0, 1000000", "0, 0, 3", "0, 500, 1000000", "450, 0, 1000000", "430, 30, 5"})
  void agreesWithASortedListAsItGrowsAndEmpties(int prefix, int mostPadding, int distinct) {
    Random random = new Random(prefix + mostPadding + distinct);
    List<Integer> present = new ArrayList<>();
    pager.write(
        () -> {
          for (int step = 0; step < 5000 || !present.isEmpty(); step++) {
            if (present.isEmpty() || random.nextInt(10) < (step < 5000 ? 8 : 2)) {
              int value = random.nextInt(distinct);
              add(step, "p".repeat(prefix) + value + "s".repeat(value * 7 % (mostPadding + 1)));
              present.add(step);
            } else {
              Collections.swap(present, random.nextInt(present.size()), present.size() - 1);
              remove(present.remove(present.size() - 1));
            }
            if (step % 1000 == 0) {
              assertAgrees();
            }
          }
        });
    assertThat(pages.pages()).isEmpty();
  }

  @Test
  void aQueueOfLongKeysNeverReadsARowThatHasGone() {
    pager.write(
        () -> {
          for (int rowId = 0; rowId < 3000; rowId++) {
            add(rowId, "p".repeat(450) + (100_000 + rowId));
            if (rowId >= 1500) {
              remove(rowId - 1500);
            }
          }
          assertAgrees();
        });
    assertThat(pages.pageCount()).as("page numbers are used again").isLessThan(80);
  }

  @Test
  void risingKeysFillTheirPages() {
    assertThat(fillWith(rowId -> "" + (1_000_000 + rowId))).isGreaterThan(0.92);
  }

  @Test
  void severalStreamsOfRisingKeysFillTheirPages() {
    assertThat(fillWith(rowId -> "" + rowId % 3)).isGreaterThan(0.85);
  }

  @Test
  void keysThatRiseALittleOutOfOrderMostlyFillTheirPages() {
    assertThat(fillWith(rowId -> "" + (1_000_000 + (rowId ^ 5)))).isGreaterThan(0.8);
  }

  @Test
  void fallingKeysJustAfterAFullLeafDoNotGetAPageEach() {
    int full = Node.CAPACITY / 2;
    assertThat(fillWith(rowId -> "" + (rowId < full ? 1_000_000 + rowId : 2_000_000 - rowId), 4000))
        .isGreaterThan(0.4);
  }

  @Test
  void nodesThatAreNearlyEmptyAreMerged() {
    fillWith(rowId -> "" + (1_000_000 + rowId));
    pager.write(
        () -> {
          IntStream.range(0, rows.size()).filter(rowId -> rowId % 100 > 0).forEach(this::remove);
          assertAgrees();
        });
    assertThat(pages.pages().count()).isLessThanOrEqualTo(3);
  }

  @Test
  void keysThatDifferBeforeTheyAreCutNeedNoRow() {
    pager.write(
        () -> IntStream.range(0, 500).forEach(i -> add(i, "p".repeat(400) + i + "s".repeat(200))));
    assertThat(fetches).isZero();
  }

  @Test
  void anEntryThatIsMissingCannotBeRemoved() {
    pager.write(
        () -> {
          add(1, "a");
          assertThatIllegalArgumentException()
              .isThrownBy(() -> tree.remove(new SortKey().addObject("a").at(2)));
        });
  }

  private double fillWith(IntFunction<String> values) {
    return fillWith(values, 40_000);
  }

  /** Adds keys of one word, and returns the share of the pages that they fill. */
  private double fillWith(IntFunction<String> values, int count) {
    pager.write(() -> IntStream.range(0, count).forEach(rowId -> add(rowId, values.apply(rowId))));
    return 2.0 * rows.size() / (pages.pages().count() * Node.CAPACITY);
  }

  private void add(int rowId, String value) {
    rows.put(rowId, value);
    tree.add(new SortKey().addObject(value).at(rowId));
  }

  private void remove(int rowId) {
    tree.remove(new SortKey().addObject(rows.get(rowId)).at(rowId));
    rows.remove(rowId);
  }

  private void assertAgrees() {
    List<Integer> expected = new ArrayList<>(rows.keySet());
    expected.sort(Comparator.<Integer, String>comparing(rows::get).thenComparing(rowId -> rowId));
    assertThat(readAll(false)).isEqualTo(expected);
    Collections.reverse(expected);
    assertThat(readAll(true)).isEqualTo(expected);
    assertThat(scanAll(false).count(Long.MAX_VALUE)).isEqualTo(rows.size());
    assertThat(rows.isEmpty() ? 0 : checkedNodesFrom(TreePath.ROOT))
        .isEqualTo(pages.pages().count());
  }

  private long checkedNodesFrom(int number) {
    Node node = new Node(pages).open(number);
    assertThat(node.count()).isPositive();
    long nodes = 1;
    for (int i = 0; !node.isLeaf() && i < node.count(); i++) {
      assertThat(i == 0 || !node.isCut(i) || rows.containsKey(node.rowId(i))).isTrue();
      assertThat(new Node(pages).open(node.child(i)).level()).isEqualTo(node.level() - 1);
      nodes += checkedNodesFrom(node.child(i));
    }
    return nodes;
  }

  private TreeScan scanAll(boolean descending) {
    SortKey from = new SortKey().at(SortKey.BEFORE);
    return new TreeScan(pages, source, from, new SortKey().at(SortKey.AFTER), descending);
  }

  private List<Integer> readAll(boolean descending) {
    TreeScan scan = scanAll(descending);
    List<Integer> found = new ArrayList<>();
    int[] batch = new int[23];
    for (int count = scan.read(batch, null, 0); count > 0; count = scan.read(batch, null, 0)) {
      IntStream.of(batch).limit(count).forEach(found::add);
    }
    return found;
  }
}
