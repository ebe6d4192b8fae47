package io.qcc.store.txn;

import io.qcc.store.disk.Encoder;
import io.qcc.store.schema.Identity;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.KeySequence;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RedoRecords;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * The keys that one run of a body has drawn for its new rows. Confined to one thread. The {@link
 * SequenceMarker} keeps other transactions from those rows until the draws have ended.
 */
final class GeneratedKeys {
  private final RowWriteSet rows;
  private final RowCopies copies;
  private final List<Drawn> drawn = new ArrayList<>();
  private final BitSet slots = new BitSet();

  /** By table number, the greatest key that the body itself has given to a row. */
  private final long[] floors;

  GeneratedKeys(RowWriteSet rows) {
    this.rows = rows;
    this.copies = rows.copies;
    this.floors = new long[copies.tableCount()];
  }

  /** Draws a key above a floor, and returns the slot of its row, which does not exist yet. */
  int draw(Declaration declared, int tableNumber, long floor) {
    LiveTable table = copies.table(tableNumber);
    Drawn next = new Drawn(table);
    drawn.add(next); // It is listed first, so that no failure can leave it open.
    table.sequence.open(next.draw, Math.max(floor, floors[tableNumber]), table.layout);
    long key = next.draw.key();
    next.key = key;
    int slot = declared.slotOf(tableNumber, key, null);
    if (slot < 0) {
      slot = rows.reachMissing(new RowWriteSet.RowName(tableNumber, key, null));
      copies.setCell(slot, table.layout.keyColumns[0], key);
    }
    slots.set(slot);
    next.slot = slot;
    return slot;
  }

  /** Has the commit use up a key that was drawn before the turn, even if it leaves no row. */
  void adopt(int slot, long key) {
    Drawn earlier = new Drawn(copies.tableOf(slot));
    earlier.slot = slot;
    earlier.key = key;
    drawn.add(earlier);
  }

  int drawCount() {
    return drawn.size();
  }

  /** Gives back all draws but the first few. None of their rows may have been inserted. */
  void keepFirstDraws(int count) {
    while (drawn.size() > count) {
      Drawn last = drawn.get(drawn.size() - 1);
      if (last.slot >= 0) {
        slots.clear(last.slot);
      }
      last.table.sequence.end(last.draw);
      drawn.remove(drawn.size() - 1);
    }
  }

  /** Throws if the body may not give a row its key. Otherwise later draws go above that key. */
  void beforeInsert(int slot) {
    if (owns(slot) || copies.storedRowId(slot) != RowCopies.NOT_STORED) {
      return;
    }
    Layout layout = copies.tableOf(slot).layout;
    if (layout.schema.identity().equals(Optional.of(Identity.ALWAYS))) {
      throw Refusal.GENERATED_ALWAYS.of(
          layout.name(), "The key of table " + layout.name() + " is always generated: use append");
    }
    int number = copies.tableNumberOf(slot);
    floors[number] = Math.max(floors[number], copies.cell(slot, layout.keyColumns[0]));
  }

  /** Whether a slot's key was drawn here, which is all the right that the body needs to its row. */
  boolean owns(int slot) {
    return slots.get(slot);
  }

  void writeRedo(Encoder out) {
    for (Drawn each : drawn) {
      if (leavesNoRow(each)) {
        RedoRecords.usedKey(out, each.table, each.key);
      }
    }
  }

  void apply() {
    for (Drawn each : drawn) {
      if (leavesNoRow(each)) {
        each.table.sequence.advanceTo(each.key);
      }
    }
  }

  /** Call after the commit or the rollback. It may be repeated. */
  void endDraws() {
    for (Drawn each : drawn) {
      each.table.sequence.end(each.draw);
    }
  }

  /** An insert advances the sequence by itself. A row that the body deleted again has none. */
  private boolean leavesNoRow(Drawn each) {
    return each.slot >= 0 && !copies.exists(each.slot);
  }

  private static final class Drawn {
    final LiveTable table;
    final KeySequence.Draw draw = new KeySequence.Draw();

    /** It is -1 if the draw failed. */
    int slot = -1;

    long key;

    Drawn(LiveTable table) {
      this.table = table;
    }
  }
}
