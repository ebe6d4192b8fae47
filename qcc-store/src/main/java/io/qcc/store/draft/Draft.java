package io.qcc.store.draft;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.core.TableHandle;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.FrozenChanges;
import io.qcc.store.lookup.Search;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What some statements have read and changed, with no key held. Confined to one thread. */
public final class Draft {
  /** The most that it reads through a view, and the most rows that it keeps of one search. */
  public static final int FEW_ROWS = 4096;

  /** The most changes of rows that it takes. */
  public static final int MAX_CHANGES = 1_000_000;

  /** The most memory that it keeps, unless it is given less. */
  public static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 4;

  /** About what the maps and lists take for one row, or one search. */
  private static final int BYTES_PER_ENTRY = 256;

  /** The version that its statements are bound in. */
  public final Catalog catalog;

  private final long maxBytes;
  private final List<DraftTable> tables = new ArrayList<>(2);

  /** Its changes, in their order. */
  private final List<Change> trail = new ArrayList<>(4);

  private Baseline baseline;
  private @Nullable KeyDraws draws;
  private boolean mayAccumulate;
  private long reads;
  private long bytes;

  /** A row, and its version before the change. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Change(DraftRow row, @Nullable Object @Nullable [] before) {}

  public Draft(Baseline baseline, boolean mayAccumulate, long maxBytes) {
    this.maxBytes = maxBytes;
    this.catalog = baseline.catalog;
    this.baseline = baseline;
    this.mayAccumulate = mayAccumulate;
  }

  public Baseline baseline() {
    return baseline;
  }

  /** Returns a table that its baseline has. */
  public EditableTable table(String name) {
    return tableOf(catalog.table(name));
  }

  /** Notes that a statement reads all of a table in the baseline's snapshot. */
  public void scan(String name) {
    DraftTable table = tableOf(catalog.table(name));
    table.scan(Search.ofAllRows(table.layout), false);
  }

  /** Returns its changes of a table so far, for a result that is read while it goes on. */
  public FrozenChanges changesOf(String name) {
    return tableOf(catalog.table(name)).freezeChanges();
  }

  /** Starts a statement, which takes any keys that it generates from the given draws. */
  public void startStatement(KeyDraws ofStatement) {
    draws = ofStatement;
    ofStatement.rewind();
    for (int i = 0; i < tables.size(); i++) {
      tables.get(i).startStatement();
    }
  }

  /** Returns the number of its changes, which marks a place to check from or to undo to. */
  public int changeCount() {
    return trail.size();
  }

  /** Returns how many rows and searches it would read again for another baseline. */
  public long readCount() {
    return reads;
  }

  /**
   * Throws if the changes since a mark break a constraint.
   *
   * @param leftToCommit whether only the commit will tell. The parents of new references are read
   *     even so, since they must be claimed
   */
  public void checkSince(int mark, boolean leftToCommit) {
    if (mark < trail.size()) {
      new DraftChecker(this, trail.subList(mark, trail.size())).check(leftToCommit);
    }
  }

  /**
   * Undoes the changes since a mark. What they have read stays on record. The commit will not check
   * the sums that they made, or failed to make, so no row is accumulated from here on.
   */
  public void undoTo(int mark) {
    mayAccumulate = false;
    tables.forEach(DraftTable::dropCursors);
    while (trail.size() > mark) {
      Change last = trail.remove(trail.size() - 1);
      bytes -= last.row.current == null ? 0 : Values.bytesOf(last.row.current);
      last.row.table.set(last.row, last.before);
    }
  }

  /**
   * Lays it over another baseline, and returns whether all that it has read is the same there. If
   * not, it is of no more use.
   */
  public boolean moveTo(Baseline next) {
    if (next == baseline) {
      return true;
    } else if (next.catalog != catalog) {
      return false;
    }
    boolean isSameState = next.showsTheSameAs(baseline);
    baseline = next;
    for (DraftTable table : tables) {
      table.forgetBaseline();
      if (!isSameState && !table.isTrueOfNewBaseline()) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns what it must hold in order to commit.
   *
   * @param mayWatch whether its turn will have a view, by which to watch a range of an index
   */
  public DraftClaims claims(boolean mayWatch) {
    return new DraftClaims(this, tables, mayWatch);
  }

  DraftTable tableOf(TableHandle table) {
    return tableOf(catalog.entryOf(table));
  }

  KeyDraws draws() {
    return Objects.requireNonNull(draws);
  }

  boolean mayAccumulate() {
    return mayAccumulate;
  }

  void change(DraftRow row, @Nullable Object @Nullable [] version) {
    if (trail.size() == MAX_CHANGES) {
      throw tooLarge("change at most " + MAX_CHANGES + " rows");
    }
    charge(version == null ? 0 : Values.bytesOf(version));
    trail.add(new Change(row, row.current));
    row.table.set(row, version);
  }

  /** Counts a row or a search that it is about to keep, with its values. */
  void countKept(@Nullable Object @Nullable [] values) {
    countRead();
    charge(BYTES_PER_ENTRY + (values == null ? 0 : Values.bytesOf(values)));
  }

  void countRead() {
    if (++reads > FEW_ROWS) {
      requireSnapshot();
    }
  }

  void requireSnapshot() {
    if (baseline.isView()) {
      throw new SnapshotNeeded();
    }
  }

  /** Counts memory that is kept for its sake until its end. */
  public void charge(long more) {
    if (bytes + more > maxBytes) {
      String share = maxBytes == MAX_BYTES ? ", which is a quarter of the heap" : "";
      throw tooLarge("keep at most " + (maxBytes >> 20) + " MiB" + share);
    }
    bytes += more;
  }

  private DraftTable tableOf(TableDescriptor wanted) {
    for (DraftTable table : tables) {
      if (table.descriptor.handle() == wanted.handle()) {
        return table;
      }
    }
    DraftTable table = new DraftTable(this, wanted);
    tables.add(table);
    return table;
  }

  private static IllegalArgumentException tooLarge(String limit) {
    return Refusal.LIMIT_EXCEEDED.of(
        "A transaction of statements may "
            + limit
            + ": split it, or run a large change as a statement by itself");
  }
}
