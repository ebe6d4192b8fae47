package io.qcc.store.draft;

import io.qcc.store.lookup.CommittedRows;
import io.qcc.store.lookup.RowOrder;
import io.qcc.store.lookup.Search;
import io.qcc.store.table.RowKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A search of a draft's baseline that is not by key, with the rows that it has given so far. */
final class Probe {
  final Search search;

  /** The longest prefix of the table's key that all its rows share. */
  final RowKey prefix;

  /** Whether its statement changes the rows that it finds. */
  final boolean writes;

  /** The rows that fail this are left out. */
  final Predicate<@Nullable Object[]> test;

  /** Whether the commit's check of references would, as the draft now stands, repeat it. */
  BooleanSupplier isRepeatedByCommit = () -> false;

  /** Null once they are too many to keep. */
  @Nullable List<@Nullable Object[]> rows = new ArrayList<>(0);

  /** Whether its reader has learnt that there are no more rows. */
  boolean ended;

  Probe(Search search, RowKey prefix, boolean writes, Predicate<@Nullable Object[]> test) {
    this.search = search;
    this.prefix = prefix;
    this.writes = writes;
    this.test = test;
  }

  /** Whether it would give the same on other rows, as far as it was read. */
  boolean givesTheSameOn(CommittedRows other) {
    int[] order = search.order();
    if (rows == null || (order.length > 0 && !other.table.hasOrder(order))) {
      return false;
    }
    Iterator<@Nullable Object[]> again = other.find(search);
    for (@Nullable Object[] row : rows) {
      if (!Arrays.equals(row, nextOf(again))) {
        return false;
      }
    }
    return !ended || nextOf(again) == null;
  }

  /** Whether a row with these values lies in the stretch of the order that has been read. */
  boolean reaches(@Nullable Object[] row) {
    List<@Nullable Object[]> given = Objects.requireNonNull(rows);
    return RowOrder.isWithin(search, row)
        && (ended
            || (!given.isEmpty()
                && search.sorting(search.order()).compare(row, given.get(given.size() - 1)) <= 0));
  }

  private @Nullable Object @Nullable [] nextOf(Iterator<@Nullable Object[]> found) {
    while (found.hasNext()) {
      @Nullable Object[] row = found.next();
      if (test.test(row)) {
        return row;
      }
    }
    return null;
  }
}
