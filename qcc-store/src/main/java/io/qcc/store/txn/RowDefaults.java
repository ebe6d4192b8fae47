package io.qcc.store.txn;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowRules;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Gives their defaults to the rows that one run of a body inserts. Confined to one thread.
 *
 * <p>The clock is read once in a run, when a default first needs it. An entry of an ordered log
 * must have the same result on every store and in every replay, so it has no clock, unless it
 * carries a time. A column whose default needs one starts as NULL there, and the entry fails unless
 * it sets that column itself.
 */
final class RowDefaults {
  private final Declaration declared;
  private final RowCopies copies;
  private final boolean hasNoClock;
  private final Supplier<LocalDateTime> clock = this::time;
  private @Nullable LocalDateTime time;

  /** The columns that an ordered entry has yet to set. Null until there is one. */
  private @Nullable Set<Place> owed;

  RowDefaults(StoreTransaction transaction, RowCopies copies) {
    this.declared = transaction.declaration();
    this.copies = copies;
    this.time = transaction.logTime();
    this.hasNoClock = transaction.isOrdered() && time == null;
  }

  /** Fills a new row, whose key is left as it is. */
  void fill(int slot) {
    Layout layout = copies.tableOf(slot).layout;
    RowRules rules = declared.table(copies.tableNumberOf(slot)).database.rulesOf(layout);
    for (int column : layout.defaultColumns) {
      if (layout.isKey(column)) {
        continue;
      }
      if (hasNoClock && rules.readsClock(column)) {
        owed = owed == null ? new LinkedHashSet<>() : owed;
        owed.add(new Place(slot, column));
      } else {
        rules.putDefault(column, copies.cells(), copies.objects(), slot * copies.width(), clock);
      }
    }
  }

  void onSet(int slot, int column) {
    if (owed != null) {
      owed.remove(new Place(slot, column));
    }
  }

  /** Call when the body has returned. */
  void requireNoneOwed() {
    for (Place place : owed == null ? Set.<Place>of() : owed) {
      if (copies.exists(place.slot)) {
        Layout layout = copies.tableOf(place.slot).layout;
        throw Obstacle.WRONG_STATE.of(
            layout.name(),
            "The default of column "
                + layout.name()
                + "."
                + layout.schema.columns().get(place.column).name()
                + " reads the clock, which an entry of an ordered log cannot do: set the column"
                + " to a time that the entry carries");
      }
    }
  }

  private LocalDateTime time() {
    time = time == null ? LocalDateTime.now(ZoneOffset.UTC) : time;
    return time;
  }

  private record Place(int slot, int column) {}
}
