package io.qcc.store.draft;

import io.qcc.store.table.RowKey;
import io.qcc.store.value.Values;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One row that a draft has read or changed, whether or not it exists. A version of it is an array
 * of all its values and then its id, which nobody changes; or null for no row.
 */
final class DraftRow {
  // These are the bits of its uses. A row with none has only been tested for whether it exists.
  static final int READ = 1;
  static final int WRITTEN = 2;
  static final int ADDED_TO = 4;
  static final int GENERATED = 8;

  final DraftTable table;

  /** In a table with no key, this holds the row's id. */
  final RowKey key;

  /** The baseline's version. */
  final @Nullable Object @Nullable [] stored;

  /** The version that the draft's statements see. */
  @Nullable Object @Nullable [] current;

  /** They outlast the undoing of a change, since its statement has been answered. */
  int uses;

  DraftRow(DraftTable table, RowKey key, @Nullable Object @Nullable [] stored) {
    this.table = table;
    this.key = key;
    this.stored = stored;
    this.current = stored;
  }

  @SuppressWarnings({"ArrayEquals", "ReferenceEquality"}) // Each change makes a new version.
  boolean isChanged() {
    return current != stored;
  }

  boolean has(int anyOf) {
    return (uses & anyOf) != 0;
  }

  /** Whether its additions can be made to another stored version. In SQL, NULL stays NULL. */
  boolean takesAdditionsAs(@Nullable Object @Nullable [] other) {
    if (other == null || stored == null) {
      return false;
    }
    for (int column = 0; column < other.length; column++) {
      if (other[column] == null && stored[column] != null) {
        return false;
      }
    }
    return true;
  }

  /** Whether a number has gone up and would now go down, or the reverse. */
  boolean turnsBackAt(@Nullable Object[] next) {
    for (int column = 0; stored != null && current != null && column < next.length; column++) {
      if (stored[column] instanceof Number first
          && current[column] instanceof Number second
          && next[column] instanceof Number third
          && Integer.signum(Values.compare(first, second)) * Values.compare(second, third) < 0) {
        return true;
      }
    }
    return false;
  }

  boolean isStoredAs(@Nullable Object @Nullable [] other) {
    return Arrays.equals(stored, other);
  }
}
