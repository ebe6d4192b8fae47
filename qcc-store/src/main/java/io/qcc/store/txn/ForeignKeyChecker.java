package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.core.TableHandle;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks a write set against the foreign keys, in the transaction's turn and before its commit. Its
 * cost follows the tables that were changed.
 *
 * <p>A reference can break in two ways, and each has its check. One that is written must find its
 * parent row. And a parent row that goes must leave no stored row that still refers to it.
 *
 * <p>Other transactions cannot undo either check. Whoever sets a reference has declared the parent
 * row, and whoever deletes that row writes it, so the two never overlap. While a deletion is
 * checked, the rows that refer to it can therefore only become fewer, and it is safe to search for
 * them without holding their table: by one of its orders, or else by a scan of a snapshot.
 */
final class ForeignKeyChecker {
  private static final int[] NO_SLOTS = {};

  private final Database database;
  private final Catalog catalog;
  private final Declaration declared;
  private final WriteSet writes;
  private final boolean ordered;

  /** The changed tables that have foreign keys. There are few, so a list is searched. */
  private final List<Changed> changed = new ArrayList<>(2);

  private ForeignKeyChecker(Database database, StoreTransaction txn, WriteSet writes) {
    this.database = database;
    this.catalog = txn.catalog();
    this.declared = txn.declaration();
    this.writes = writes;
    this.ordered = txn.isOrdered();
  }

  /** Throws if the commit would leave a reference without its row. */
  static void check(Database database, StoreTransaction txn, WriteSet writes) {
    if (writes.changesTables()
        || (!writes.rows.isEmpty() && anyHasForeignKeys(txn.declaration(), txn.catalog()))) {
      new ForeignKeyChecker(database, txn, writes).check();
    }
  }

  private static boolean anyHasForeignKeys(Declaration declared, Catalog catalog) {
    for (int number = 0; number < declared.tableCount(); number++) {
      if (declared.table(number).hasForeignKeysIn(catalog)) {
        return true;
      }
    }
    return false;
  }

  private void check() {
    for (int number = 0; !writes.rows.isEmpty() && number < declared.tableCount(); number++) {
      TableDescriptor table = declared.table(number).descriptorIn(catalog);
      int[] slots = table.hasForeignKeys() ? writes.rows.changedSlotsOf(number) : NO_SLOTS;
      if (slots.length > 0) {
        changed.add(new Changed(table, new RowDelta(writes.rows, slots, database.pager)));
      }
    }
    for (TableFork fork : writes.forks()) {
      changed.add(new Changed(fork.handle.descriptorIn(catalog), fork.delta()));
    }
    for (Changed each : changed) {
      for (ForeignKey foreignKey : each.table.outgoing()) {
        each.delta.forEachWrittenReference(
            foreignKey.columns(), (before, after) -> checkWritten(foreignKey, before, after));
      }
      if (each.delta.mayRemoveKeys() && !each.table.incoming().isEmpty()) {
        checkStoredChildren(each.table.incoming(), each.delta);
      }
    }
  }

  private @Nullable TableDelta deltaOf(TableHandle table) {
    for (Changed each : changed) {
      if (each.table.handle() == table) {
        return each.delta;
      }
    }
    return null;
  }

  private void checkWritten(
      ForeignKey foreignKey, @Nullable RowKey before, @Nullable RowKey after) {
    TableHandle parent = foreignKey.parent();
    boolean kept = Objects.equals(before, after);
    if (ordered && before != null && !kept) {
      // An entry that deletes the old parent row must be ordered with this one. Whether it breaks
      // the reference would otherwise depend on timing.
      declaredSlotOf(parent, before);
    }
    // A reference that stays as it was needs no declaring, but this transaction may delete its row.
    if (after != null && (kept ? isRemoved(parent, after) : !willExist(parent, after))) {
      throw Violations.danglingReference(foreignKey, after);
    }
  }

  private void checkStoredChildren(List<ForeignKey> incoming, TableDelta parent) {
    List<ForeignKey> toScan = new ArrayList<>();
    for (ForeignKey foreignKey : incoming) {
      TableFork fork = writes.forkOf(foreignKey.child());
      if (!new ChildLookup(foreignKey, fork, writtenRows(foreignKey)).check(parent)) {
        toScan.add(foreignKey);
      }
    }
    if (!toScan.isEmpty()) {
      scanChildren(toScan, parent);
    }
  }

  private IntPredicate writtenRows(ForeignKey foreignKey) {
    TableDelta ownChanges = deltaOf(foreignKey.child());
    return ownChanges == null ? rowId -> false : ownChanges.writtenRows(foreignKey.columns());
  }

  private void scanChildren(List<ForeignKey> incoming, TableDelta parent) {
    try (PinnedSnapshot snapshot =
        database.pin(incoming.stream().map(foreignKey -> foreignKey.child().name).toList())) {
      database.health.check();
      for (ForeignKey foreignKey : incoming) {
        // A table that this transaction is making has no stored rows.
        TableVersion child = snapshot.version.tables().get(foreignKey.child().name);
        if (child != null) {
          searchChild(child, foreignKey, parent);
        }
      }
    }
  }

  /** Searches a child's rows, but for those that {@link #checkWritten} is shown. */
  private void searchChild(TableVersion child, ForeignKey foreignKey, TableDelta parent) {
    IntPredicate isWritten = writtenRows(foreignKey);
    child.forEachRow(
        database.pager,
        rowId -> {
          RowKey key = child.scanKey(rowId, foreignKey.columns());
          if (key != null && parent.removes(key) && !isWritten.test(rowId)) {
            throw Violations.danglingReference(foreignKey, key);
          }
        });
  }

  private boolean isRemoved(TableHandle table, RowKey key) {
    TableDelta delta = deltaOf(table);
    return delta != null && delta.removes(key);
  }

  /** Whether a row will exist after the commit. It throws if the row was not declared. */
  private boolean willExist(TableHandle table, RowKey key) {
    TableFork fork = writes.forkOf(table);
    if (fork != null) {
      return fork.contains(key);
    }
    int slot = declaredSlotOf(table, key);
    return slot >= 0
        ? writes.rows.copies.exists(slot)
        : database.pager.reading(() -> table.state().rowIdOf(key) >= 0);
  }

  /**
   * Returns the slot of the transaction's copy of a row, or -1 if it is in a declared prefix or
   * table and has no copy. It throws if the row was not declared.
   */
  private int declaredSlotOf(TableHandle table, RowKey key) {
    int number = declared.numberOf(table);
    long code = table.keyLayout.codeOf(key);
    RowKey rest = table.keyLayout.restOf(key);
    int slot = number < 0 ? -1 : declared.slotOf(number, code, rest);
    if (slot >= 0) {
      return slot;
    }
    int reached = writes.rows.reachedSlot(new RowWriteSet.RowName(number, code, rest));
    if (!writes.rows.isGenerated(reached) && (number < 0 || !declared.spans(number, key, false))) {
      throw Violations.undeclaredRow(table.keyLayout, key);
    }
    return reached;
  }

  private record Changed(TableDescriptor table, TableDelta delta) {}
}
