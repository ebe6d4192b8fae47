package io.qcc.store.txn;

import io.qcc.store.core.TableHandle;
import io.qcc.store.table.KeySequence;
import io.qcc.store.txn.KeySlots.Mode;

/**
 * The key in the scheduler that stands for the rows of a table whose keys may yet be generated:
 * those that are not {@linkplain KeySequence settled}. An appender learns its key only in its turn,
 * so it cannot queue on the row itself.
 *
 * <ul>
 *   <li>An appender accumulates the marker. Appenders draw different keys, so they share it.
 *   <li>Whoever declares a row whose key is not settled also reads the marker, and so never runs
 *       beside an appender. It finds a generated row whole or finds none, and no row comes to have
 *       that key in its turn. If it inserts the row itself, later draws go above that key.
 *   <li>A key that was settled when it was declared stays so, and no appender touches its row
 *       again. The row's own queue is then enough, so the users of older rows wait for no appender.
 *   <li>A statement draws before its turn, and so queues on the row itself. It takes no marker.
 *   <li>In an ordered log an appender writes the marker. So entries draw in the log's order, each
 *       when the one before it has been logged and has no draw open. The next key then follows from
 *       the commits alone, and is the same on every store, and after a crash.
 * </ul>
 */
final class SequenceMarker {
  /** It lies just below the table's stripes, far from the keys that users have. */
  static final long CODE = TableStripes.codeOf(-1, false);

  private SequenceMarker() {}

  static void addForAppend(Declaration declared, int number) {
    if (declared.table(number).keyLayout.generatesKeys) {
      declared.putMarker(number, CODE, Mode.ACCUMULATE);
    }
  }

  /** Call before a row with a key of one cell is added. */
  static void addForRow(Declaration declared, int number, long key) {
    TableHandle table = declared.table(number);
    if (table.keyLayout.generatesKeys && table.mayYetGenerate(key)) {
      declared.putMarker(number, CODE, Mode.READ);
    }
  }

  static void addForRows(Declaration declared, int number, long[] keys, int count) {
    for (int i = 0; declared.table(number).keyLayout.generatesKeys && i < count; i++) {
      addForRow(declared, number, keys[i]);
    }
  }

  /** Makes a declaration that of an entry in an ordered log, and returns it. */
  static Declaration drawingInOrder(Declaration entry) {
    for (int number = 0; number < entry.tableCount(); number++) {
      if (entry.mayAppend(number) && entry.table(number).keyLayout.generatesKeys) {
        entry.putMarker(number, CODE, Mode.WRITE);
      }
    }
    return entry;
  }
}
