package io.qcc.store.draft;

import io.qcc.store.table.RowKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

  /**
   * The versions between its additions, if it has had several. The commit adds each amount by
   * itself, so that a sum overflows just where its statement would.
   */
  List<@Nullable Object[]> partialSums = List.of();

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

  /** Returns the current version if the draft has made it, and else null. */
  @Nullable Object @Nullable [] ownVersion() {
    return isChanged() ? current : null;
  }

  boolean has(int anyOf) {
    return (uses & anyOf) != 0;
  }

  /** Notes that an amount is about to be added to the current version. */
  void beforeAddition() {
    if (has(ADDED_TO)) {
      partialSums = partialSums.isEmpty() ? new ArrayList<>(1) : partialSums;
      partialSums.add(Objects.requireNonNull(current));
    }
    uses |= ADDED_TO;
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

  boolean isStoredAs(@Nullable Object @Nullable [] other) {
    return Arrays.equals(stored, other);
  }
}
