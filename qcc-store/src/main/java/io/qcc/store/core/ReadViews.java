package io.qcc.store.core;

import io.qcc.store.page.Pager;
import io.qcc.store.table.LiveTable;
import java.util.Arrays;
import java.util.function.Consumer;

/** The open {@link ReadView}s of a store. While there is none, a commit pays one read. */
public final class ReadViews {
  private static final ReadView[] NONE = {};

  /** Replaced under this object's lock, and never changed in place. */
  private volatile ReadView[] open = NONE;

  /**
   * Opens a view. Call it outside any guard. The caller must then check that the tables have not
   * been replaced in the meantime.
   *
   * @param columns for each table, those that will be read. A table that is listed twice has all of
   *     them at its first place
   */
  public ReadView open(Pager pager, LiveTable[] tables, int[][] columns) {
    ReadView view = new ReadView(this, tables, columns);
    boolean opened = false;
    try {
      add(view);
      pager.awaitWriters();
      opened = true;
      return view;
    } finally {
      if (!opened) {
        view.lost = true; // The next view to close removes it.
      }
    }
  }

  /** Whether a commit must call {@link #beforeCommit}. */
  public boolean anyOpen() {
    return open.length > 0;
  }

  /**
   * Lets a commit tell each view what it is about to change. The commit is past its point of no
   * return, so whatever fails here costs the view, and not the commit.
   */
  public void beforeCommit(Consumer<ReadView> teller) {
    for (ReadView view : open) {
      try {
        teller.accept(view);
      } catch (RuntimeException | VirtualMachineError e) {
        view.lost = true;
      }
    }
  }

  synchronized void removeLost() {
    ReadView[] kept = new ReadView[open.length];
    int count = 0;
    for (ReadView view : open) {
      if (!view.lost) {
        kept[count++] = view;
      }
    }
    open = count == 0 ? NONE : Arrays.copyOf(kept, count);
  }

  private synchronized void add(ReadView view) {
    ReadView[] more = Arrays.copyOf(open, open.length + 1);
    more[open.length] = view;
    open = more;
  }
}
