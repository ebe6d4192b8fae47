package io.qcc.store.draft;

import io.qcc.store.core.Database;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.UndoLog;
import io.qcc.store.lookup.Search;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.txn.Claim;
import io.qcc.store.txn.RowAccess;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a finished draft must hold in order to commit, and its part in the turn. The draft must not
 * change while this is in use.
 *
 * <p>No key stands for a range of an index, so a row can come into a <i>watched</i> probe's range
 * during the turn. The turn therefore repeats the probe on a view, and commits while the other
 * commits are paused. In that pause it looks through the rows that have changed since the view, and
 * withdraws if one is now in the range. The rows that were found cannot leave, since they are held.
 * So all that the draft has read is true at the instant of its commit.
 */
public final class DraftClaims {
  private static final List<Probe> NONE = List.of();

  public final List<Claim> all = new ArrayList<>(4);
  private final Draft draft;
  private final List<TableClaims> tables = new ArrayList<>(2);
  private boolean watches;

  DraftClaims(Draft draft, List<DraftTable> touched, boolean mayWatch) {
    this.draft = draft;
    for (DraftTable table : touched) {
      TableClaims claims = new TableClaims(table, mayWatch);
      claims.addTo(all);
      tables.add(claims);
      watches |= !claims.watched.isEmpty();
    }
  }

  /** Whether it has a search that no claim keeps true. */
  public boolean watches() {
    return watches;
  }

  /** Shows each of those searches, with its table. */
  public void forEachWatched(BiConsumer<Layout, Search> visitor) {
    for (TableClaims each : tables) {
      each.watched.forEach(probe -> visitor.accept(each.table.layout, probe.search));
    }
  }

  /**
   * Whether all that the claims cover is as the draft has read it. They must be held. The draft can
   * then be written as it is, unless it {@link #watches}.
   */
  public boolean areUnchangedIn(Database database) {
    Baseline held = Baseline.ofHeldRows(database);
    if (held.catalog != draft.catalog) {
      return false;
    }
    for (TableClaims each : tables) {
      if (!each.areUnchangedIn(held.rowsOf(each.table.descriptor))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Puts the draft's changes into the write set of a turn that holds its claims. If it watches, its
   * baseline must be a view that was opened in the turn, and that stays open through the commit.
   */
  public void writeTo(RowAccess access) {
    for (TableClaims each : tables) {
      each.writeTo(access);
    }
    if (watches) {
      ReadView view = Objects.requireNonNull(draft.baseline().view);
      access.transaction().commitAloneIf(() -> findsNoPhantomSince(view));
    }
  }

  /** Call it inside a guard, while no other commit is being applied. */
  private boolean findsNoPhantomSince(ReadView view) {
    try {
      for (UndoLog.Undo undo = view.after(view.start()); undo != null; undo = view.after(undo)) {
        LiveTable table = Objects.requireNonNull(undo.table);
        if (table.isLive(undo.rowId) && isPhantom(table, undo.rowId)) {
          return false;
        }
      }
      return true;
    } catch (ReadView.Lost lost) {
      return false; // That is also how a change of a whole table shows.
    }
  }

  private boolean isPhantom(LiveTable table, int rowId) {
    for (TableClaims each : tables) {
      for (Probe probe : each.table.descriptor.handle().id == table.id ? each.watched : NONE) {
        @Nullable Object[] row = table.valuesAndId(rowId, probe.search.order());
        if (probe.reaches(row)) {
          return true;
        }
      }
    }
    return false;
  }
}
