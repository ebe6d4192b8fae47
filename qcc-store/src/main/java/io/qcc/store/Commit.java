package io.qcc.store;

import io.qcc.store.core.Database;
import io.qcc.store.disk.Encoder;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RedoRecords;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Logs and applies a transaction's copies, in its turn.
 *
 * <p>A commit is whole, or absent, or the store is torn. Until its record is in the log it can be
 * refused, and leaves no trace. Whatever is thrown after that marks the store as torn, inside the
 * guard and before the keys go, so no cut and no later transaction sees the half that was applied.
 */
final class Commit {
  /** A commit's pages are all in memory while it is applied, whatever the budget. */
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 4;

  private Commit() {}

  /** The positions of the caller's log that an ordered transaction stands for. */
  record Span(long after, long last) {}

  static void apply(Database database, Copies copies, @Nullable Span span) {
    if (copies.changedCount == 0 && span == null) {
      return;
    }
    database.requireWritable();
    database.pager.write(() -> applyInGuard(database, copies, span));
  }

  private static void applyInGuard(Database database, Copies copies, @Nullable Span span) {
    database.health.check();
    Throwable refusal;
    try {
      refusal = placeAndLog(database, copies, span);
      if (refusal == null) {
        storeAll(copies);
        if (span != null) {
          database.applied.add(span.after, span.last);
        }
      }
    } catch (RuntimeException | Error e) {
      database.health.tornBy = e;
      throw database.health.refusal();
    }
    if (refusal instanceof Error error) {
      throw error;
    } else if (refusal instanceof RuntimeException exception) {
      throw exception;
    }
  }

  /**
   * Returns why the commit is refused, with nothing changed, or null once it is logged. It throws
   * if the free row ids may have been left half changed.
   */
  private static @Nullable Throwable placeAndLog(
      Database database, Copies copies, @Nullable Span span) {
    boolean placed = false;
    try {
      placeNewRows(copies);
      placed = true;
      if (database.isDurable()) {
        checkSize(copies);
        log(database, copies, span);
      }
      return null;
    } catch (RuntimeException | Error e) {
      if (e instanceof Error && !placed) {
        throw e;
      }
      giveBackNewRows(copies);
      return e;
    }
  }

  /** A new row's row id is noted as a number below NOWHERE. */
  private static void placeNewRows(Copies copies) {
    for (int i = 0; copies.reshaped && i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      if (copies.rowIds[slot] == Copies.NOWHERE && copies.present[slot]) {
        copies.rowIds[slot] = asNew(copies.stateOf(slot).allocate(true));
      }
    }
  }

  /** Its own inverse. */
  private static int asNew(int rowId) {
    return Copies.NOWHERE - 1 - rowId;
  }

  private static void giveBackNewRows(Copies copies) {
    for (int i = 0; i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      if (copies.rowIds[slot] < Copies.NOWHERE) {
        copies.stateOf(slot).release(asNew(copies.rowIds[slot]));
      }
    }
  }

  private static void checkSize(Copies copies) {
    long most =
        copies.changedCount
            * (copies.width + 2L)
            * Pager.PLAIN_BYTES
            * (copies.hasObjects ? 64 : 1);
    if (most > MAX_BYTES && bytesOfPages(copies) > MAX_BYTES) {
      throw new IllegalArgumentException(
          "A transaction may write pages of at most a quarter of the heap: split it, or use SQL");
    }
  }

  private static long bytesOfPages(Copies copies) {
    long bytes = 0;
    for (int number : IntStream.of(copies.tableNumbers).limit(copies.size()).distinct().toArray()) {
      LiveTable table = copies.states[number];
      Map<Integer, Long> columnsByPage = new HashMap<>();
      int indexed = 0;
      for (int i = 0; i < copies.changedCount; i++) {
        int slot = copies.changedSlots[i];
        int rowId = copies.rowIds[slot];
        if (copies.tableNumbers[slot] == number) {
          columnsByPage.merge(
              Math.max(rowId, asNew(rowId)) >> Page.SHIFT,
              copies.changes[slot],
              (one, other) -> one | other);
          indexed += rowId < 0 || !copies.present[slot] ? 1 : 0;
        }
      }
      bytes +=
          (long) Pager.PLAIN_BYTES
              * (Math.min(indexed, table.indexPages()) + Math.min(indexed, columnsByPage.size()));
      for (Map.Entry<Integer, Long> page : columnsByPage.entrySet()) {
        bytes +=
            IntStream.range(0, table.columns.length)
                .filter(column -> (page.getValue() & 1L << column) != 0)
                .mapToLong(column -> table.columns[column].bytesToWrite(page.getKey()))
                .sum();
      }
    }
    return bytes;
  }

  private static void log(Database database, Copies copies, @Nullable Span span) {
    Encoder out = copies.record.clear();
    for (int i = 0; i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      LiveTable table = copies.stateOf(slot);
      int rowId = copies.rowIds[slot];
      int at = slot * copies.width;
      if (rowId < Copies.NOWHERE) {
        RedoRecords.insert(out, table, asNew(rowId), copies.cells, copies.objects, at);
      } else if (copies.present[slot]) {
        for (int column : table.layout.otherColumns) {
          if (copies.isChanged(slot, column)) {
            RedoRecords.update(out, table, rowId, column, copies.cells, copies.objects, at);
          }
        }
      } else if (rowId != Copies.NOWHERE) {
        RedoRecords.delete(out, table, rowId);
      }
    }
    if (span != null) {
      RedoRecords.applied(out, span.after, span.last);
    }
    database.log(out);
  }

  /** Updates of one table's cells go a column at a time. */
  private static void storeAll(Copies copies) {
    if (copies.changedCount == 0
        || copies.reshaped
        || copies.hasObjects
        || copies.tableCount != 1) {
      for (int i = 0; i < copies.changedCount; i++) {
        store(copies, copies.changedSlots[i]);
      }
      return;
    }
    for (int column : copies.states[0].layout.otherColumns) {
      storeColumn(copies, column);
    }
  }

  private static void storeColumn(Copies copies, int column) {
    int number = -1;
    long[] page = null;
    for (int i = 0; i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      int rowId = copies.rowIds[slot];
      if (copies.isChanged(slot, column)) {
        if (page == null || rowId >>> Page.SHIFT != number) {
          number = rowId >>> Page.SHIFT;
          page = copies.states[0].columns[column].cellsToWrite(number);
        }
        page[Page.offsetOf(rowId)] = copies.cell(slot, column);
      }
    }
  }

  private static void store(Copies copies, int slot) {
    LiveTable table = copies.stateOf(slot);
    int rowId = copies.rowIds[slot];
    int at = slot * copies.width;
    if (rowId < Copies.NOWHERE) {
      table.insert(asNew(rowId), copies.cells, copies.objects, at);
    } else if (copies.present[slot]) {
      for (int column : table.layout.otherColumns) {
        if (copies.isChanged(slot, column)) {
          table.write(rowId, column, copies.cells, copies.objects, at);
        }
      }
    } else if (rowId != Copies.NOWHERE) {
      table.delete(rowId);
    }
  }
}
