package io.qcc.store.txn;

import io.qcc.store.table.RowKey;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction has changed in one table, as far as the check of references needs to know. It
 * hides whether the changes are in copies of rows or in a fork.
 */
interface TableDelta {
  /**
   * Visits at least each row that was inserted or deleted, or in which one of a foreign key's
   * columns was set.
   */
  void forEachWrittenReference(int[] columns, ReferenceVisitor visitor);

  /** Returns a test for the ids of the stored rows that {@link #forEachWrittenReference} visits. */
  IntPredicate writtenRows(int[] columns);

  /** Returns false if it is certain that no stored key has gone. */
  boolean mayRemoveKeys();

  /** Returns at least the number of keys that {@link #allRemovedKeysMatch} may test. */
  int removedKeyCount();

  /** Tests, outside any guard, each key that is stored and will be gone, until one fails. */
  boolean allRemovedKeysMatch(Predicate<RowKey> test);

  /** Whether a key that is stored will be gone after the commit. */
  boolean removes(RowKey key);

  /** Takes the keys that a row refers to. Each is null if there is no row, or a column is NULL. */
  interface ReferenceVisitor {
    void visit(@Nullable RowKey before, @Nullable RowKey after);
  }
}
