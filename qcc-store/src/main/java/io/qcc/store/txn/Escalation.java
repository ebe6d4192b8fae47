package io.qcc.store.txn;

import io.qcc.api.Keys;
import io.qcc.store.sqlstate.Refusal;

/**
 * What happens when a declaration has as many keys as the scheduler takes. The limit that users
 * know is on rows and tables. If it is the markers of prefixes that have used up the keys, the
 * table with the most keys is taken whole instead.
 */
final class Escalation {
  private Escalation() {}

  /** Takes one table whole in place of its keys, or throws if the rows are too many. */
  static void makeRoomIn(Declaration declared) {
    Declaration smaller = new Declaration();
    smaller.addAllBut(declared, tableToTake(declared));
    copyMarkers(declared, smaller);
    declared.clear();
    declared.addAll(smaller);
    copyMarkers(smaller, declared);
  }

  /**
   * A copy works its markers out from the rows and the rights. But the keys have run out in the
   * middle of an addition, which has put some of its markers, and has no row or right yet.
   */
  private static void copyMarkers(Declaration from, Declaration to) {
    KeySlots slots = from.slots;
    for (int slot = 0; slot < slots.size(); slot++) {
      if (!slots.isRow(slot)) {
        to.putMarker(slots.tableNumberOf(slot), slots.codes()[slot], slots.modeOf(slot));
      }
    }
  }

  private static int tableToTake(Declaration declared) {
    int[] keysByTable = new int[declared.tableCount()];
    int rows = 0;
    int largest = 0;
    for (int slot = 0; slot < declared.size(); slot++) {
      int number = declared.slots.tableNumberOf(slot);
      keysByTable[number]++;
      largest = keysByTable[number] > keysByTable[largest] ? number : largest;
      rows += declared.slots.isRow(slot) ? 1 : 0;
    }
    if (rows + declared.tableCount() >= Keys.MAX_SIZE
        || keysByTable[largest] <= 4 * TableStripes.COUNT) {
      throw Refusal.LIMIT_EXCEEDED.of(
          "A transaction may declare at most "
              + Keys.MAX_SIZE
              + " keys: split it, or declare a whole table");
    }
    return largest;
  }
}
