package io.qcc.store;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableHandle;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Checks a transaction against the enforced references, before it commits.
 *
 * <p>Whoever sets a reference must have declared the row referred to, and whoever deletes that row
 * writes it. So the two never overlap, and while a deletion is checked, its referrers can only
 * become fewer. It searches for them in a cut.
 */
final class References {
  private final RowSet rows;
  private final Copies copies;
  private final Workspace txn;

  References(RowSet rows, Copies copies) {
    this.rows = rows;
    this.copies = copies;
    this.txn = new Workspace(rows, copies, false);
  }

  /**
   * Throws if one would be broken.
   *
   * @param ordered whether removing a reference must declare its row too, or a deletion's outcome
   *     would depend on timing
   */
  void check(Database database, boolean ordered) {
    for (Catalog.Link link : database.catalog().links) {
      Set<RowKey> deleted = new HashSet<>();
      Set<Integer> rewritten = new HashSet<>();
      for (int i = 0; i < copies.changedCount; i++) {
        int slot = copies.changedSlots[i];
        TableHandle table = rows.tables[copies.tableNumbers[slot]].ref;
        if (table == link.parent() && !copies.present[slot] && copies.rowIds[slot] >= 0) {
          deleted.add(copies.keyIn(slot, copies.stateOf(slot).layout.keyColumns));
        }
        if (table == link.child()
            && IntStream.of(link.columns()).anyMatch(c -> copies.isChanged(slot, c))) {
          rewritten.add(copies.rowIds[slot]);
          checkChild(database, link, slot, ordered);
        }
      }
      if (!deleted.isEmpty()) {
        checkNoneRefers(database, link, deleted, rewritten);
      }
    }
  }

  private void checkChild(Database database, Catalog.Link link, int slot, boolean ordered) {
    int rowId = copies.rowIds[slot];
    RowKey old =
        rowId < 0
            ? null
            : database.pager.reading(() -> copies.stateOf(slot).keyAt(rowId, link.columns()));
    RowKey key = copies.present[slot] ? copies.keyIn(slot, link.columns()) : null;
    if (ordered && old != null && !old.equals(key)) {
      parentSlot(link, old);
    }
    if (key != null && (!key.equals(old) || isDeclared(link, key))) {
      int parent = parentSlot(link, key);
      if (!copies.present[parent]) {
        throw broken(link, key);
      }
    }
  }

  /** A reference that stays as it was needs no declaring, but its row may be deleted by us. */
  private boolean isDeclared(Catalog.Link link, RowKey key) {
    Layout layout = link.parent().state().layout;
    int number = rows.numberOf(link.parent());
    return number >= 0
        && (rows.reaches[number] == RowSet.Reach.WHOLE
            || rows.slotOf(number, layout.cellOf(key), layout.restOf(key)) >= 0);
  }

  private int parentSlot(Catalog.Link link, RowKey key) {
    Layout layout = link.parent().state().layout;
    return txn.slotOf(link.parent(), layout.cellOf(key), layout.restOf(key));
  }

  private static void checkNoneRefers(
      Database database, Catalog.Link link, Set<RowKey> deleted, Set<Integer> rewritten) {
    try (PinnedSnapshot cut = database.cut(UnaryOperator.identity())) {
      database.health.check();
      TableVersion child = Objects.requireNonNull(cut.image.tables().get(link.child().name));
      child.forEachRow(
          cut.pager,
          rowId -> {
            RowKey key = child.scanKey(rowId, link.columns());
            if (key != null && deleted.contains(key) && !rewritten.contains(rowId)) {
              throw broken(link, key);
            }
          });
    }
  }

  private static ConstraintException broken(Catalog.Link link, RowKey key) {
    return Catalog.Link.broken(link.child().state().layout, link.parent().state().layout, key);
  }
}
