package io.qcc.store.lookup;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.txn.AccumulatedRows;
import io.qcc.store.txn.TableAccess;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table inside a body: the rows that it has declared, with its own changes. It serves one
 * run of the body.
 *
 * <p>A search may touch the rows whose keys start with the values that it fixes, and those must
 * have been declared. They then stand still through the turn, so they are read from the live table
 * with no snapshot. A single declared row is read from the transaction's copy, so it is right in a
 * run ahead of the turn too.
 */
public final class DeclaredTable implements EditableTable, TableReader {
  private final TableAccess access;

  private final Layout layout;
  private final OwnRows ownRows;
  private final AccumulatedRows accumulated;
  private final StoredTable stored;

  /** Row ids depend on timing, so in an ordered log they must not decide the order of rows. */
  private final boolean ordered;

  /** Counts the rows that are sorted for that. */
  private final QueryBudget budget;

  public DeclaredTable(TableAccess access, boolean ordered, QueryBudget budget) {
    this.budget = budget;
    this.access = access;
    this.layout = access.stored().layout;
    this.ownRows = new OwnRows(access);
    this.accumulated = access.accumulated();
    this.stored = new StoredTable(access.stored(), access.pager(), ownRows);
    this.ordered = ordered;
  }

  public boolean isHeldWhole() {
    return access.spans(new RowKey());
  }

  @Override
  public LiveTable stored() {
    return access.stored();
  }

  @Override
  public boolean isChanged() {
    return ownRows.refresh();
  }

  /**
   * {@inheritDoc} It throws if the step could touch a row that was not declared, whether or not
   * there is such a row. A key that comes from another table's row can be checked only when it is
   * looked up.
   */
  @Override
  public TableReader readerFor(
      LookupExecution execution, int number, LookupPlan.Step step, Intent intent) {
    if (step.path().fixedColumnsOf(layout.keyColumns) == 0) {
      access.requireDeclared(new RowKey(), intent != Intent.READ);
    } else {
      execution.forEachKnownSearch(number, search -> requireDeclared(search, intent));
    }
    return intent == Intent.ADD ? this::findToAdd : this;
  }

  @Override
  public TableReader readerFor(Intent intent) {
    return search -> {
      requireDeclared(search, intent);
      return find(search);
    };
  }

  /** {@inheritDoc} If a row is refused, it has changed nothing. */
  @Override
  public void replace(long[] deleted, List<TableAccess.NewRow> inserted, Runnable whenKeyed) {
    access.replace(slotsToWrite(deleted), inserted, whenKeyed);
  }

  @Override
  public void update(long[] ids, int[] columns, List<RowBuffer> values, Intent intent) {
    // All rights are checked before the first row changes.
    int[] slots = new int[ids.length];
    for (int i = 0; i < slots.length; i++) {
      slots[i] =
          intent == Intent.ADD && accumulated.hasId(ids[i]) ? -1 : access.slotToWrite(ids[i]);
    }
    for (int i = 0; i < slots.length; i++) {
      if (slots[i] < 0) {
        accumulated.add(ids[i], columns, values.get(i));
      } else {
        access.update(slots[i], columns, values.get(i));
      }
    }
  }

  private void requireDeclared(Search search, Intent intent) {
    RowKey prefix = prefixOf(search);
    if (prefix != null && !(intent == Intent.ADD && accumulated.has(prefix))) {
      access.requireDeclared(prefix, intent != Intent.READ);
    }
  }

  private Iterator<@Nullable Object[]> findToAdd(Search search) {
    RowKey prefix = prefixOf(search);
    return prefix != null && accumulated.has(prefix)
        ? only(accumulated.zeroed(prefix))
        : find(search);
  }

  /** Returns null if no row can be found. */
  private @Nullable RowKey prefixOf(Search search) {
    KeyRange range = search.rangeIn(layout);
    return range == null ? null : search.keyPrefixIn(range, layout);
  }

  private static Iterator<@Nullable Object[]> only(@Nullable Object @Nullable [] row) {
    return row == null
        ? Collections.emptyIterator()
        : Collections.<@Nullable Object[]>singleton(row).iterator();
  }

  private int[] slotsToWrite(long[] ids) {
    int[] slots = new int[ids.length];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = access.slotToWrite(ids[i]);
    }
    return slots;
  }

  @Override
  public Iterator<@Nullable Object[]> find(Search search) {
    KeyRange range = search.rangeIn(layout);
    if (range == null) {
      return Collections.emptyIterator();
    }
    RowKey prefix = search.keyPrefixIn(range, layout);
    if (!access.spans(prefix)) {
      access.requireDeclared(prefix, false);
      return only(access.copyOf(prefix));
    }
    Iterator<@Nullable Object[]> rows = new MergedRows(stored, search, range);
    boolean inKeyOrder = layout.hasKey() && Arrays.equals(search.order(), layout.keyColumns);
    return ordered && !inKeyOrder ? byContent(rows, search) : rows;
  }

  /** Rows that are equal in all the columns that are read can change places unnoticed. */
  private Iterator<@Nullable Object[]> byContent(Iterator<@Nullable Object[]> rows, Search search) {
    List<@Nullable Object[]> all = new ArrayList<>();
    long usedBefore = budget.usedBytes();
    try {
      while (rows.hasNext()) {
        @Nullable Object[] row = rows.next();
        budget.charge(Values.bytesOf(row));
        all.add(row);
      }
    } finally {
      budget.charge(usedBefore - budget.usedBytes());
    }
    budget.countVisits(all.size());
    all.sort(
        search.sorting(
            IntStream.concat(IntStream.of(search.order()), IntStream.of(search.columns()))
                .toArray()));
    return all.iterator();
  }
}
