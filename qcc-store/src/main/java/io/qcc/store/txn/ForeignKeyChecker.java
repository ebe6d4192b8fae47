package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.core.TableHandle;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
 * them in a snapshot, without holding their table.
 */
final class ForeignKeyChecker {
  private final Database database;
  private final Catalog catalog;
  private final Declaration declared;
  private final WriteSet writes;
  private final boolean ordered;
  private final Map<TableHandle, TableDelta> deltas = new LinkedHashMap<>();

  private ForeignKeyChecker(Database database, StoreTransaction txn, WriteSet writes) {
    this.database = database;
    this.catalog = txn.catalog();
    this.declared = txn.declaration();
    this.writes = writes;
    this.ordered = txn.isOrdered();
  }

  /** Throws if the commit would leave a reference without its row. */
  static void check(Database database, StoreTransaction txn, WriteSet writes) {
    if (writes.hasForks()
        || (!writes.rows.isEmpty() && anyHasForeignKeys(txn.declaration(), txn.catalog()))) {
      new ForeignKeyChecker(database, txn, writes).check();
    }
  }

  private static boolean anyHasForeignKeys(Declaration declared, Catalog catalog) {
    for (int number = 0; number < declared.tableCount(); number++) {
      if (declared.table(number).descriptorIn(catalog).hasForeignKeys()) {
        return true;
      }
    }
    return false;
  }

  private void check() {
    for (int number = 0; !writes.rows.isEmpty() && number < declared.tableCount(); number++) {
      if (declared.table(number).descriptorIn(catalog).hasForeignKeys()) {
        deltas.put(declared.table(number), new RowDelta(writes.rows, number, database.pager));
      }
    }
    writes.forks().forEach(fork -> deltas.put(fork.handle, fork.delta()));
    deltas.forEach(
        (table, delta) -> {
          TableDescriptor descriptor = table.descriptorIn(catalog);
          for (ForeignKey foreignKey : descriptor.outgoing()) {
            delta.forEachWrittenReference(
                foreignKey.columns(), (before, after) -> checkWritten(foreignKey, before, after));
          }
          if (delta.mayRemoveKeys() && !descriptor.incoming().isEmpty()) {
            checkStoredChildren(descriptor.incoming(), delta);
          }
        });
  }

  private void checkWritten(
      ForeignKey foreignKey, @Nullable RowKey before, @Nullable RowKey after) {
    TableHandle parent = foreignKey.parent();
    boolean kept = Objects.equals(before, after);
    if (ordered && before != null && !kept) {
      // An entry that deletes the old parent row must be ordered with this one. Whether it breaks
      // the reference would otherwise depend on timing.
      requireDeclared(parent, before);
    }
    // A reference that stays as it was needs no declaring, but this transaction may delete its row.
    if (after != null && (kept ? isRemoved(parent, after) : !willExist(parent, after))) {
      throw Violations.danglingReference(foreignKey, after);
    }
  }

  private void checkStoredChildren(List<ForeignKey> incoming, TableDelta parent) {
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
    TableDelta ownChanges = deltas.get(foreignKey.child());
    IntPredicate isWritten =
        ownChanges == null ? rowId -> false : ownChanges.writtenRows(foreignKey.columns());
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
    TableDelta delta = deltas.get(table);
    return delta != null && delta.removes(key);
  }

  /** Whether a row will exist after the commit. It throws if the row was not declared. */
  private boolean willExist(TableHandle table, RowKey key) {
    TableFork fork = writes.forkOf(table);
    if (fork != null) {
      return fork.contains(key);
    }
    requireDeclared(table, key);
    int slot = slotOf(table, key);
    return slot >= 0
        ? writes.rows.copies.exists(slot)
        : database.pager.reading(() -> table.state().rowIdOf(key) >= 0);
  }

  private void requireDeclared(TableHandle table, RowKey key) {
    if (!declared.holdsWhole(table) && slotOf(table, key) < 0) {
      throw Violations.undeclaredRow(table.keyLayout, key);
    }
  }

  /** Returns the slot of the transaction's copy of a row, or -1 if it has none. */
  private int slotOf(TableHandle table, RowKey key) {
    int number = declared.numberOf(table);
    if (number < 0) {
      return -1;
    }
    long code = table.keyLayout.codeOf(key);
    RowKey rest = table.keyLayout.restOf(key);
    int slot = declared.slotOf(number, code, rest);
    return slot >= 0 ? slot : writes.rows.reachedSlot(new RowWriteSet.RowName(number, code, rest));
  }
}
