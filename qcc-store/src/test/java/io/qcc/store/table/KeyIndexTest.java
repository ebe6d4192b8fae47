package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.page.Page;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class KeyIndexTest {
  private final ScratchTable table =
      new ScratchTable(Schema.dimension("t").column("id", Type.INTEGER).key("id"));
  private final long[] keys = new Random(1).longs(45_000).toArray();

  @AfterEach
  void close() {
    table.close();
  }

  @Test
  void noInsertMakesMoreThanAFewPagesHoweverLargeTheIndex() {
    Set<Page> known = new HashSet<>();
    int most = 0;
    for (long key : keys) {
      boolean isGrowing = table.live.index.stage().old() != null;
      if (isGrowing || table.live.index.stage().current().isFullWith(1)) {
        table.live.pages().forEach(known::add);
        table.insert(key);
        most = Math.max(most, (int) table.live.pages().filter(known::add).count());
      } else {
        table.insert(key);
      }
    }
    assertThat(table.live.index.stage().current().pages.pages()).hasSize(64);
    assertThat(table.live.index.stage().old()).isNull();
    assertThat(most).isBetween(1, 8);
  }

  @Test
  void aSnapshotInTheMiddleOfAMoveFindsJustItsOwnKeys() {
    List<TableVersion> snapshots = new ArrayList<>();
    for (int i = 0; i < 6000; i++) {
      table.insert(keys[i]);
      if (table.live.index.stage().old() != null && i % 20 == 0) {
        snapshots.add(table.snapshot());
      }
    }
    assertThat(snapshots).hasSizeGreaterThan(3);
    snapshots.forEach(snapshot -> assertFinds(snapshot, 0, snapshot.rowCount));
  }

  /** The keys all start in the last slots, so their run wraps around, over more than a page. */
  @Test
  void aRunThatWrapsAroundIsStillFoundOnceItsFirstPageHasMoved() {
    long[] crowded =
        new Random(2)
            .longs()
            .filter(key -> HashSlots.hashOf(key) >>> 28 == 7)
            .limit(5500)
            .toArray();
    int count = 0;
    while (table.live.index.stage().current().size() <= 4 * Page.CELLS) {
      table.insert(crowded[count++]);
    }
    assertThat(table.live.index.stage().movedPages()).isEqualTo(1);
    for (int rowId = count - 10; rowId < count; rowId++) {
      long key = crowded[rowId];
      assertThat(table.pager.reading(() -> table.live.rowIdOf(key, null))).isEqualTo(rowId);
      table.delete(rowId);
    }
    KeyIndex.Stage stage = table.live.index.stage();
    assertThat(stage.current().entries + Objects.requireNonNull(stage.old()).entries)
        .as("The first row is dense, and the deleted ones have left no entry")
        .isEqualTo(count - 11);
  }

  @Test
  void theIndexShrinksAsItsKeysGo() {
    IntStream.range(0, keys.length).forEach(i -> table.insert(keys[i]));
    IntStream.range(100, keys.length).forEach(table::delete);
    assertThat(table.live.index.columns().stream().flatMap(column -> column.pages())).hasSize(1);
    assertFinds(table.live, 0, 100);
  }

  @Test
  void tombstonesDoNotFillTheIndex() {
    int[] rowIds = new int[20_000];
    for (int i = 0; i < rowIds.length; i++) {
      rowIds[i] = table.insert(keys[i]);
      if (i >= 1500) {
        table.delete(rowIds[i - 1500]);
      }
    }
    assertThat(table.live.index.stage().current().size()).isEqualTo(2 * Page.CELLS);
    assertFinds(table.live, rowIds.length - 1500, rowIds.length);
  }

  @Test
  void theEstimateOfACommitsPagesCountsAllIndexes() {
    Schema schema = table.live.layout.schema.column("n", Type.INTEGER);
    try (ScratchTable indexed = new ScratchTable(schema, new int[] {1})) {
      IntStream.range(0, 20_000).forEach(i -> indexed.insert(keys[i], -keys[i]));
      Set<Page> frozen = indexed.snapshot().pages().collect(Collectors.toSet());
      long ofInserts = indexed.live.indexPagesToWrite(200, 0, column -> 0);
      IntStream.range(20_000, 20_200).forEach(i -> indexed.insert(keys[i], -keys[i]));
      // Three of the pages are the columns' and the live marks'.
      long written = indexed.live.pages().filter(page -> !frozen.contains(page)).count() - 3;
      assertThat(ofInserts).isBetween(written - 2, 2 * written);
      assertThat(indexed.live.indexPagesToWrite(0, 0, column -> column * 5)).isEqualTo(10);
    }
  }

  /** Asserts that of all keys, just those between two indexes are found. */
  private void assertFinds(TableState state, int from, int to) {
    table.pager.read(
        () ->
            assertThat(IntStream.range(0, to + 1000).filter(i -> state.rowIdOf(keys[i], null) >= 0))
                .isEqualTo(IntStream.range(from, to).boxed().toList()));
  }
}
