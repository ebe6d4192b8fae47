package io.qcc.store.table;

import io.qcc.store.btree.KeySource;
import io.qcc.store.page.ColumnPages;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A hash index from a key to a row id, for the rows that are not dense. It lies in pages like any
 * column, so it is part of each snapshot and checkpoint, and can be evicted. One thread at a time
 * changes it, and look-ups take no lock.
 *
 * <p>It grows and shrinks a page at a time, so no change pays for its size. A table that is too
 * full or too empty becomes the <i>old</i> one, and new entries go to an empty table of the right
 * size. Every few changes then move the first page that is left in the old table.
 *
 * <p>A move adds the page's entries to the new table, publishes the next {@link Stage}, and only
 * then drops the page. A look-up searches both tables of one stage, and counts only if that stage
 * is still the current one. In that case no page that it needed was dropped, so it has missed no
 * entry. It starts again only because a writer has made progress, and never waits for one.
 */
final class KeyIndex {
  /** At this pace a move ends before a 64th of the old table's slots have been added. */
  private static final int CHANGES_PER_PAGE = Page.CELLS / 64;

  /** A table shrinks when fewer than one in this many of its slots have an entry. */
  private static final int SPARSE = 16;

  private final Pager pager;
  private final Consumer<Page> retirer;

  /** It is replaced by the thread that changes the index. */
  private volatile Stage stage;

  private int changesUntilMove;

  /** Null unless the index is behind its table, which nobody else then sees. */
  private @Nullable Backlog backlog;

  /**
   * The tables that hold the entries.
   *
   * @param old null unless entries are being moved
   * @param movedPages how many of the old table's first pages have been moved
   */
  record Stage(HashSlots current, @Nullable HashSlots old, int movedPages) {
    int firstKept() {
      return movedPages << Page.SHIFT;
    }
  }

  KeyIndex(Stage stage, Pager pager, Consumer<Page> retirer) {
    this.stage = stage;
    this.pager = pager;
    this.retirer = retirer;
  }

  static KeyIndex empty(Pager pager) {
    return new KeyIndex(
        new Stage(slotsFor(0, pager, TableVersion.READ_ONLY), null, 0),
        pager,
        TableVersion.READ_ONLY);
  }

  KeyIndex share(Consumer<Page> itsRetirer) {
    assert backlog == null;
    Stage now = stage;
    HashSlots old = now.old == null ? null : now.old.share(itsRetirer);
    KeyIndex shared =
        new KeyIndex(
            new Stage(now.current.share(itsRetirer), old, now.movedPages), pager, itsRetirer);
    shared.changesUntilMove = changesUntilMove;
    return shared;
  }

  Stage stage() {
    return stage;
  }

  List<ColumnPages> columns() {
    Stage now = stage;
    return now.old == null ? List.of(now.current.pages) : List.of(now.current.pages, now.old.pages);
  }

  @SuppressWarnings("ReferenceEquality") // Each change of the stage makes a new object.
  int rowIdOf(long code, @Nullable RowKey rest, TableState table) {
    while (true) {
      Stage seen = stage;
      int rowId = seen.current.rowIdOf(code, rest, table, 0);
      if (rowId < 0 && seen.old != null) {
        rowId = seen.old.rowIdOf(code, rest, table, seen.firstKept());
      }
      VarHandle.acquireFence(); // The slots must be read before the stage is read again.
      if (stage == seen) {
        return rowId;
      }
    }
  }

  void add(long code, int rowId) {
    if (backlog != null) {
      backlog.add(rowId);
      return;
    }
    while (stage.current.isFullWith(1)) {
      makeRoom(1);
    }
    stage.current.add(HashSlots.entryOf(code, rowId));
    moveIfDue();
  }

  void remove(long code, int rowId) {
    if (backlog != null && !backlog.remove(rowId, this::clear)) {
      return;
    }
    Stage now = stage;
    long entry = HashSlots.entryOf(code, rowId);
    if (!now.current.remove(entry, 0) && now.old != null) {
      now.old.remove(entry, now.firstKept());
    }
    HashSlots slots = now.current;
    if (now.old == null && slots.bits > Page.SHIFT && slots.entries < slots.size() / SPARSE) {
      makeRoom(0);
    }
    moveIfDue();
  }

  /** Estimates how many pages some changes write, with the moves that they bring about. */
  long pagesToWrite(int changes) {
    Stage now = stage;
    boolean moves = now.old != null || now.current.isFullWith(changes);
    long slots = moves ? 3L * (now.current.size() + changes) : now.current.size();
    return Math.min(changes + (moves ? changes / 8 : 0), slots >>> Page.SHIFT);
  }

  /** Lets the index fall behind until {@link #catchUp}. No key may be looked up meanwhile. */
  void defer(TableState table) {
    backlog = Backlog.empty(table, stage.current.size() >>> Page.SHIFT, pager);
  }

  /** Takes in the backlog, in the order of the slots. Call it outside any guard. */
  void catchUp(TableState table, Runnable checkLimits) {
    if (backlog == null) {
      return;
    }
    RoaringBitmap rows =
        backlog.rows(
            table,
            table.densePrefix,
            rowId -> !table.isDense(table.keyCodeAt(rowId), rowId),
            pager);
    // Entries that come in order would pile up at the start of a table that is too small for all.
    int count = rows.getCardinality();
    while (count > 0 && (stage.old != null || stage.current.isFullWith(count))) {
      pager.evictIfOverBudget();
      pager.write(() -> makeRoom(count));
    }
    KeySource entries =
        (rowId, key) ->
            key.clear().addCell(HashSlots.entryOf(table.keyCodeAt(rowId), rowId)).at(rowId);
    Backlog.forEachSorted(
        rows, entries, pager, checkLimits, key -> stage.current.add(key.firstCell()));
    backlog = null;
  }

  /** Takes one step towards a table that has room for more entries. */
  private void makeRoom(int more) {
    Stage now = stage;
    if (now.old != null) {
      movePage();
    } else {
      int addedMeanwhile = (now.current.size() >>> Page.SHIFT) * CHANGES_PER_PAGE;
      long entries = (long) now.current.entries + more + addedMeanwhile;
      stage = new Stage(slotsFor(entries, pager, retirer), now.current, 0);
      changesUntilMove = 0;
    }
  }

  private void moveIfDue() {
    if (stage.old != null && --changesUntilMove < 0) {
      changesUntilMove = CHANGES_PER_PAGE - 1;
      movePage();
    }
  }

  private void movePage() {
    Stage now = stage;
    HashSlots old = Objects.requireNonNull(now.old);
    old.handOver(now.movedPages, now.current);
    boolean isLast = now.firstKept() + Page.CELLS >= old.size();
    stage = new Stage(now.current, isLast ? null : old, isLast ? 0 : now.movedPages + 1);
    old.pages.removePage(now.movedPages);
  }

  private void clear() {
    List<ColumnPages> all = columns();
    stage = new Stage(slotsFor(0, pager, retirer), null, 0);
    all.forEach(ColumnPages::clear);
  }

  /** Returns an empty table that some entries would fill by half at most. */
  private static HashSlots slotsFor(long entries, Pager pager, Consumer<Page> retirer) {
    int needed = Long.SIZE - Long.numberOfLeadingZeros(entries * 2);
    int bits = Math.max(Page.SHIFT, Math.min(needed, HashSlots.MAX_BITS));
    return new HashSlots(TableVersion.emptyColumn(pager, false, retirer), bits, 0, 0);
  }
}
