package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Searches a live table while other threads commit to it. */
class IndexesBesideCommitsTest {
  private static final int[] KEY = {0};
  private static final int[] BY_A_AND_B = {1, 2};
  private static final int[] BY_TEXT = {3};
  private static final String LONG_PREFIX = "p".repeat(450);

  private final ScratchTable table =
      new ScratchTable(
          Schema.dimension("t")
              .column("id", Type.INTEGER)
              .column("a", Type.INTEGER)
              .column("b", Type.INTEGER)
              .column("text", Type.STRING)
              .key("id"),
          BY_A_AND_B,
          BY_TEXT);

  @AfterEach
  void close() {
    table.close();
  }

  @Test
  void aCursorGivesEachRowThatStaysOnceAndInOrder() throws Exception {
    List<Integer> staying = new ArrayList<>();
    for (long i = 0; i < 400; i++) {
      long key = i < 200 ? i : i * 1000;
      staying.add(table.insert(key, i / 10, i, LONG_PREFIX + (1000 + i)));
    }
    Random random = new Random(1);
    race(
        writer -> churn(writer, 1200),
        round -> {
          int[] order = List.of(KEY, BY_A_AND_B, BY_TEXT).get(round % 3);
          boolean descending = round % 2 == 1;
          RowCursor cursor = table.live.seek(order, KeyRange.prefix(), descending);
          List<Integer> found = readOnce(cursor, 1 + random.nextInt(50));
          found.removeIf(rowId -> rowId >= staying.size());
          if (descending) {
            Collections.reverse(found);
          }
          assertThat(found).isEqualTo(staying);
          table.snapshot(); // From now on, the writers copy the pages.
        });
  }

  @Test
  void aRowThatMovesWithinARangeIsAlwaysFoundAndNeverHalfUpdated() throws Exception {
    int[] rowIds = {table.insert(0L, 1L, 1L), table.insert(1L, 7L, 0L)};
    race(
        writer -> {
          for (long i = 0; i < 20_000; i++) {
            long both = 1 + i % 2;
            table.update(rowIds[writer], null, writer == 0 ? both : 7, writer == 0 ? both : -i);
          }
        },
        round -> {
          assertThat(find(KeyRange.prefix(7L))).isEqualTo(rowIds[1]);
          assertThat(find(KeyRange.prefix(1L, 2L))).isNegative();
          assertThat(find(KeyRange.prefix(2L, 1L))).isNegative();
        });
  }

  @Test
  void aKeyThatStaysIsAlwaysFoundWhileTheKeyIndexGrowsAndShrinks() throws Exception {
    long[] keys = new Random(2).longs(500).toArray();
    IntStream.range(0, keys.length).forEach(i -> table.insert(keys[i]));
    race(
        writer -> {
          Random random = new Random(10 + writer);
          for (int round = 0; round < 2; round++) {
            random.longs(6000).mapToInt(table::insert).boxed().toList().forEach(table::delete);
          }
        },
        round ->
            table.pager.read(
                () ->
                    assertThat(IntStream.range(0, keys.length))
                        .allMatch(rowId -> table.live.rowIdOf(keys[rowId], null) == rowId)));
  }

  private int find(KeyRange range) {
    return table.pager.reading(() -> table.live.findRow(BY_A_AND_B, range, rowId -> true));
  }

  /** Inserts, moves and deletes rows between those that stay, so that nodes split and merge. */
  private void churn(int writer, int rows) {
    Random random = new Random(writer);
    Deque<Integer> own = new ArrayDeque<>();
    for (long i = 0; i < rows; i++) {
      long key = 1001 + 2 * (i * 7919 % 200_000) + writer * 1_000_000L;
      own.add(table.insert(key, random.nextLong(40), i, LONG_PREFIX + random.nextLong(1000, 1400)));
      table.update(own.getFirst(), null, random.nextLong(40), i, LONG_PREFIX + (1000 + i % 400));
      while (i % 400 == 399 && !own.isEmpty()) {
        table.delete(own.remove());
      }
    }
  }

  private List<Integer> readOnce(RowCursor cursor, int batchSize) {
    List<Integer> found = new ArrayList<>();
    int[] batch = new int[batchSize];
    for (int count = batchSize; count == batchSize; ) {
      count = table.pager.reading(() -> cursor.next(batch));
      IntStream.of(batch).limit(count).forEach(found::add);
    }
    return found;
  }

  /** Runs two writers, and rounds of the reader for as long as they last. */
  private static void race(IntConsumer writer, IntConsumer reader) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(2);
    try {
      Future<?> one = threads.submit(() -> writer.accept(0));
      Future<?> other = threads.submit(() -> writer.accept(1));
      for (int round = 0; round < 6 || !one.isDone() || !other.isDone(); round++) {
        reader.accept(round);
      }
      one.get();
      other.get();
    } finally {
      threads.shutdown();
    }
  }
}
