package io.qcc.store.lookup;

import io.qcc.store.core.ReadView;
import io.qcc.store.core.UndoLog;
import io.qcc.store.page.Pager;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableState;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/**
 * The committed rows of one table, for any number of searches. Without a view, the rows that are
 * asked for must stand still: they are a snapshot's, or they are held. Confined to one thread.
 */
public final class CommittedRows implements TableReader {
  private static final int MAX_GLANCES = 4;

  public final TableState table;
  private final Pager pager;
  private final @Nullable ReadView view;

  /** The last of the view's records that has been taken in. */
  private UndoLog.@Nullable Undo seen;

  /** Null until a change since the instant of the view has been taken in. */
  private @Nullable Changed changed;

  private int glances;

  /** A view must cover all columns of the table. */
  public CommittedRows(TableState table, Pager pager, @Nullable ReadView view) {
    this.table = table;
    this.pager = pager;
    this.view = view;
  }

  @Override
  public Iterator<@Nullable Object[]> find(Search search) {
    return new StoredTable(table, pager, view == null ? null : new OldRows(view, (LiveTable) table))
        .find(search);
  }

  /** Returns all values of a key's row and then its id, or null if there is no such row. */
  public @Nullable Object @Nullable [] withKey(RowKey key) {
    pager.evictIfOverBudget();
    @Nullable Object[] row =
        pager.<@Nullable Object @Nullable []>reading(
            () -> {
              if (view != null) {
                view.requireValid();
              }
              int rowId = table.rowIdOf(key);
              return rowId < 0 ? null : table.valuesAndId(rowId, table.layout.allColumns);
            });
    if (view == null) {
      return row;
    } else if (row != null && changed == null && ++glances <= MAX_GLANCES) {
      // For a few rows, it is faster to look through the records than to take them in.
      UndoLog.Undo first = firstRecordOf(RowOrder.idOf(row), view);
      if (first == null) {
        return row;
      } else if (first.oldRow != null && key.equals(table.layout.keyOfRow(first.oldRow))) {
        return first.oldRow;
      }
    }
    takeIn(view);
    return changed == null ? row : changed.undo(key, row);
  }

  /** Does the same for the id of a row that has been found. There must be no view. */
  public @Nullable Object[] withId(int rowId) {
    assert view == null;
    pager.evictIfOverBudget();
    return pager.reading(() -> table.valuesAndId(rowId, table.layout.allColumns));
  }

  private UndoLog.@Nullable Undo firstRecordOf(long rowId, ReadView from) {
    UndoLog.Undo undo = from.after(from.start());
    while (undo != null && (undo.table != table || undo.rowId != rowId)) {
      undo = from.after(undo);
    }
    return undo;
  }

  /** A row id's first record has it as the view shows it. */
  private void takeIn(ReadView from) {
    UndoLog.Undo undo = from.after(seen != null ? seen : from.start());
    for (; undo != null; undo = from.after(undo)) {
      seen = undo;
      if (undo.table == table) {
        changed = changed != null ? changed : new Changed();
        if (changed.rowIds.add(undo.rowId) && undo.oldRow != null) {
          changed.oldRows.put(table.layout.keyOfRow(undo.oldRow), undo.oldRow);
        }
      }
    }
  }

  private static final class Changed {
    final IntHashSet rowIds = new IntHashSet();
    final Map<RowKey, @Nullable Object[]> oldRows = new HashMap<>();

    @Nullable Object @Nullable [] undo(RowKey key, @Nullable Object @Nullable [] read) {
      boolean isUnchanged = read != null && !rowIds.contains((int) RowOrder.idOf(read));
      return isUnchanged ? read : oldRows.get(key);
    }
  }
}
