package io.qcc.store.draft;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.lookup.CommittedRows;
import io.qcc.store.page.Pager;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.TableState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A committed state for a draft to lie over. It is a view of some live tables, which is cheap but
 * short-lived; a snapshot; or the rows that a turn holds. It can also be a mere guess that the keys
 * of new rows are free. Confined to one thread.
 */
public final class Baseline implements AutoCloseable {
  public final Catalog catalog;
  private final Pager pager;
  final @Nullable ReadView view;
  private final @Nullable PinnedSnapshot snapshot;

  /** The tables of the view. */
  private final LiveTable[] tables;

  private boolean isGuess;

  private Baseline(
      Catalog catalog,
      Pager pager,
      @Nullable ReadView view,
      @Nullable PinnedSnapshot snapshot,
      LiveTable... tables) {
    this.catalog = catalog;
    this.pager = pager;
    this.view = view;
    this.snapshot = snapshot;
    this.tables = tables;
  }

  /**
   * Opens a view of some tables, or returns null if the catalog is no longer the newest.
   *
   * @param newest whether it must show the commits that are not durable yet
   */
  public static @Nullable Baseline ofView(
      Database database,
      Catalog catalog,
      List<TableDescriptor> wanted,
      boolean newest,
      Runnable checkStop) {
    LiveTable[] tables = new LiveTable[wanted.size()];

    for (int i = 0; i < tables.length; i++) {
      LiveTable table = wanted.get(i).stateUnlessMigrated();
      if (table == null) {
        return null;
      }
      tables[i] = table;
    }
    ReadSet reads = ReadSet.ofWholeRows(tables);
    ReadView view = database.readViews.open(reads, newest, checkStop);
    Baseline opened = null;
    try {
      if (catalog != database.catalog()) {
        return null; // A plain view may have been replaced before these rows were written.
      }
      for (int i = 0; i < tables.length; i++) {
        if (wanted.get(i).handle().stateUnlessDropped() != tables[i]) {
          return null;
        }
      }
      database.await(Latch.SUCCEEDED); // This refuses a store that a commit has left torn.
      opened = new Baseline(catalog, database.pager, view, null, tables);
      return opened;
    } finally {
      if (opened == null) {
        view.close();
      }
    }
  }

  /** Takes over a snapshot. */
  public static Baseline ofSnapshot(PinnedSnapshot snapshot) {
    return new Baseline(snapshot.catalog, snapshot.pager, null, snapshot);
  }

  /**
   * Returns one in which no key has a row, and which cannot be searched. Nothing may be shown of a
   * draft over it. The turn checks each key that a draft has read, so a wrong guess only makes the
   * statement run again.
   */
  public static Baseline ofFreeKeys(Database database, Catalog catalog) {
    Baseline guess = new Baseline(catalog, database.pager, null, null);
    guess.isGuess = true;
    return guess;
  }

  /** Returns the live tables, of which only what the caller's turn holds may be read. */
  static Baseline ofHeldRows(Database database) {
    return new Baseline(database.catalog(), database.pager, null, null);
  }

  /** Returns its snapshot, or throws if it has none. */
  public PinnedSnapshot snapshot() {
    if (snapshot == null) {
      throw new SnapshotNeeded();
    }
    return snapshot;
  }

  public boolean isView() {
    return view != null;
  }

  /** Returns what must open before anybody is told of what it shows. */
  public Latch flush() {
    return view == null ? Latch.SUCCEEDED : view.flush;
  }

  /** Returns false unless it is certain that nothing has changed since an earlier one. */
  public boolean showsTheSameAs(Baseline earlier) {
    return view != null && earlier.view != null && view.showsTheSameAs(earlier.view);
  }

  boolean isGuess() {
    return isGuess;
  }

  CommittedRows rowsOf(TableDescriptor table) {
    if (isGuess) {
      throw new AssertionError("A guess has no rows to read");
    }
    return new CommittedRows(stateOf(table), pager, view);
  }

  private TableState stateOf(TableDescriptor table) {
    if (snapshot != null) {
      return snapshot.table(table.name());
    } else if (view == null) {
      return table.handle().state();
    }
    for (LiveTable each : tables) {
      if (each.id == table.handle().id) {
        return each;
      }
    }
    throw new IllegalStateException("The view lacks table " + table.name());
  }

  /** Call it once. */
  @Override
  public void close() {
    if (view != null) {
      view.close();
    } else if (snapshot != null) {
      snapshot.close();
    }
  }
}
