package io.qcc.store;

import io.qcc.epoch.Guard;
import io.qcc.store.core.Database;
import io.qcc.store.disk.Encoder;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.Redo;
import org.jspecify.annotations.Nullable;

/** Logs and applies a transaction's copies, in its turn. */
final class Commit {
  private Commit() {}

  /** The positions of the caller's log that an ordered transaction stands for. */
  record Span(long after, long last) {}

  static void apply(Database database, Copies copies, @Nullable Span span) {
    if (copies.changedCount == 0 && span == null) {
      return;
    }
    try (Guard guard = database.pager.enterToWrite()) {
      database.health.check();
      placeNewRows(copies);
      if (database.isDurable()) {
        log(database, copies, span);
      }
      try {
        for (int i = 0; i < copies.changedCount; i++) {
          store(copies, copies.changedSlots[i]);
        }
        if (span != null) {
          database.applied.add(span.after, span.last);
        }
      } catch (RuntimeException | Error e) {
        throw database.tear(e);
      }
    }
  }

  /** A new row's position is noted as a number below NOWHERE. */
  private static void placeNewRows(Copies copies) {
    for (int i = 0; i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      if (copies.positions[slot] == Copies.NOWHERE && copies.present[slot]) {
        copies.positions[slot] = asNew(copies.stateOf(slot).allocate(true));
      }
    }
  }

  /** Its own inverse. */
  private static int asNew(int position) {
    return Copies.NOWHERE - 1 - position;
  }

  private static void log(Database database, Copies copies, @Nullable Span span) {
    Encoder out = copies.record.clear();
    for (int i = 0; i < copies.changedCount; i++) {
      int slot = copies.changedSlots[i];
      LiveTable table = copies.stateOf(slot);
      int position = copies.positions[slot];
      int at = slot * copies.width;
      if (position < Copies.NOWHERE) {
        Redo.insert(out, table, asNew(position), copies.cells, copies.objects, at);
      } else if (copies.present[slot]) {
        for (int column : table.layout.otherColumns) {
          if (copies.isChanged(slot, column)) {
            Redo.update(out, table, position, column, copies.cells, copies.objects, at);
          }
        }
      } else if (position != Copies.NOWHERE) {
        Redo.delete(out, table, position);
      }
    }
    if (span != null) {
      Redo.applied(out, span.after, span.last);
    }
    database.log(out);
  }

  private static void store(Copies copies, int slot) {
    LiveTable table = copies.stateOf(slot);
    int position = copies.positions[slot];
    int at = slot * copies.width;
    if (position < Copies.NOWHERE) {
      table.insert(asNew(position), copies.cells, copies.objects, at);
    } else if (copies.present[slot]) {
      for (int column : table.layout.otherColumns) {
        if (copies.isChanged(slot, column)) {
          table.write(position, column, copies.cells, copies.objects, at);
        }
      }
    } else if (position != Copies.NOWHERE) {
      table.delete(position);
    }
  }
}
