package io.qcc.store.lookup;

import io.qcc.store.core.ReadView;
import io.qcc.store.core.UndoLog;
import io.qcc.store.table.LiveTable;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import org.agrona.collections.IntHashSet;
import org.jspecify.annotations.Nullable;

/** Undoes, for one reader, what has been committed to a table after the instant of its view. */
final class OldRows implements Overlay {
  private final ReadView view;
  private final LiveTable table;

  /** The last of the view's records that has been taken in. */
  private UndoLog.Undo seen;

  // These are made at the first change, which most queries never meet.
  private @Nullable IntHashSet changed;
  private @Nullable NavigableSet<@Nullable Object[]> sorted;

  private final List<@Nullable Object[]> unsorted = new ArrayList<>();

  OldRows(ReadView view, LiveTable table) {
    this.view = view;
    this.table = table;
    this.seen = view.start();
  }

  @Override
  public void requireValid() {
    view.requireValid();
  }

  /** A row's first record has it as the view shows it. */
  @Override
  public boolean refresh() {
    for (UndoLog.Undo undo = view.after(seen); undo != null; undo = view.after(seen)) {
      seen = undo;
      if (undo.table == table) {
        changed = changed != null ? changed : new IntHashSet();
        if (changed.add(undo.rowId) && undo.oldRow != null) {
          unsorted.add(undo.oldRow);
        }
      }
    }
    return changed != null;
  }

  @Override
  public boolean hides(int rowId) {
    return Objects.requireNonNull(changed).contains(rowId);
  }

  /** Each loop of a plan has a reader of its own, so the order is always the same. */
  @Override
  public NavigableSet<@Nullable Object[]> rowsIn(int[] order) {
    sorted = sorted != null ? sorted : new TreeSet<>(new RowOrder(order));
    sorted.addAll(unsorted);
    unsorted.clear();
    return sorted;
  }
}
