package io.qcc.store.draft;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.lookup.CommittedRows;
import io.qcc.store.lookup.EditableTable;
import io.qcc.store.lookup.FrozenChanges;
import io.qcc.store.lookup.Intent;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.RowOrder;
import io.qcc.store.lookup.Search;
import io.qcc.store.lookup.SortedRows;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.Claim;
import io.qcc.store.txn.TableAccess;
import io.qcc.store.txn.Violations;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** What a draft has read and changed of one table. */
final class DraftTable implements EditableTable {
  /** A new row's id is above every stored one, so it comes last among its ties. */
  private static final long FIRST_NEW_ID = 1L << Integer.SIZE;

  /** A scan of a table up to this size is recorded, and so needs no snapshot. */
  private static final int SMALL_TABLE_ROWS = 256;

  final Draft draft;
  final TableDescriptor descriptor;
  final Layout layout;

  /** They are in the order of their first uses, so that every run claims and writes alike. */
  final Map<RowKey, DraftRow> rows = new LinkedHashMap<>(4);

  final List<Probe> probes = new ArrayList<>(0);
  private final Map<Long, DraftRow> byId = new HashMap<>(4);

  /** Null until a changed table is searched. */
  private @Nullable SortedRows ownVersions;

  /** Null until a changed table is searched, and again after an undo and on a new baseline. */
  private @Nullable KeptCursors cursors;

  /** Null until the draft's present baseline is read. */
  private @Nullable CommittedRows committed;

  private boolean changed;
  private boolean searched;
  private long nextId = FIRST_NEW_ID;

  /** The greatest key that the draft has given to a row. It draws only greater ones. */
  private long greatestKey;

  DraftTable(Draft draft, TableDescriptor descriptor) {
    this.draft = draft;
    this.descriptor = descriptor;
    this.layout = descriptor.layout();
  }

  @Override
  public TableState stored() {
    return committed().table;
  }

  @Override
  public boolean isChanged() {
    return changed;
  }

  @Override
  public TableReader readerFor(
      LookupExecution execution, int number, LookupPlan.Step step, Intent intent) {
    return search -> find(search, intent);
  }

  @Override
  public TableReader readerFor(Intent intent) {
    return search -> find(search, intent);
  }

  @Override
  public void replace(long[] deleted, List<TableAccess.NewRow> inserted, Runnable whenKeyed) {
    for (long id : deleted) {
      DraftRow row = rowWithId(id);
      row.uses |= DraftRow.WRITTEN;
      draft.change(row, null);
    }
    for (TableAccess.NewRow added : inserted) {
      DraftRow row = rowFor(added);
      row.uses |= DraftRow.WRITTEN;
      if (row.current != null) {
        throw Violations.duplicateKey(layout, row.key);
      }
      @Nullable Object[] version = new Object[layout.types.length + 1];
      added.values().copyTo(version, layout.allColumns);
      long id = row.stored != null ? RowOrder.idOf(row.stored) : nextId++;
      version[layout.types.length] = id;
      byId.put(id, row);
      draft.change(row, version);
    }
    whenKeyed.run();
  }

  @Override
  public void update(long[] ids, int[] columns, List<RowBuffer> values, Intent intent) {
    for (int i = 0; i < ids.length; i++) {
      DraftRow row = rowWithId(ids[i]);
      @Nullable Object[] version = Objects.requireNonNull(row.current).clone();
      values.get(i).copyTo(version, columns);
      // The commit holds only the final sum to a CHECK, where SQL holds each statement to it.
      if (intent == Intent.ADD && !(row.has(DraftRow.ADDED_TO) && layout.hasChecks)) {
        row.beforeAddition();
      } else {
        row.uses |= DraftRow.WRITTEN;
      }
      draft.change(row, version);
    }
  }

  CommittedRows committed() {
    if (committed == null) {
      committed = draft.baseline().rowsOf(descriptor);
    }
    return committed;
  }

  void startStatement() {
    if (cursors != null) {
      cursors.startStatement();
    }
  }

  void dropCursors() {
    cursors = null;
  }

  void forgetBaseline() {
    committed = null;
    dropCursors();
  }

  /** Whether the draft's next baseline has all that was read of the last. */
  boolean isTrueOfNewBaseline() {
    for (DraftRow row : rows.values()) {
      if (layout.hasKey() && !row.isStoredAs(committed().withKey(row.key))) {
        return false;
      }
    }
    for (Probe probe : probes) {
      if (!probe.givesTheSameOn(committed())) {
        return false;
      }
    }
    return true;
  }

  /** Whether a statement has searched it, other than to check a constraint. */
  boolean isSearched() {
    return searched;
  }

  /** Returns the row of a key, which is read from the baseline at its first use. */
  DraftRow rowWithKey(RowKey key) {
    DraftRow row = rows.get(key);
    return row != null
        ? row
        : add(key, draft.baseline().isGuess() ? null : committed().withKey(key));
  }

  /** Returns the draft's row for all the values of a stored one. */
  DraftRow rowFound(@Nullable Object[] stored) {
    long id = RowOrder.idOf(stored);
    DraftRow row = byId.get(id);
    return row != null
        ? row
        : add(layout.hasKey() ? layout.keyOfRow(stored) : new RowKey(id), stored);
  }

  /** Whether the draft has changed or deleted a stored row. */
  boolean hides(long id) {
    DraftRow row = changed ? byId.get(id) : null;
    return row != null && row.isChanged();
  }

  FrozenChanges freezeChanges() {
    FrozenChanges changes = new FrozenChanges(new RoaringBitmap(), new ArrayList<>());
    for (DraftRow row : rows.values()) {
      if (row.isChanged() && row.stored != null) {
        changes.hidden().add((int) RowOrder.idOf(row.stored));
      }
      if (row.isChanged() && row.current != null) {
        changes.rows().add(row.current);
      }
    }
    return changes;
  }

  /** Only the draft calls this, since it must be able to undo it. */
  void set(DraftRow row, @Nullable Object @Nullable [] version) {
    changed = true;
    @Nullable Object[] before = row.ownVersion();
    row.current = version;
    if (ownVersions != null) {
      ownVersions.replace(before, row.ownVersion());
    }
  }

  /** Records a search of all columns, of which only the rows that pass a test count. */
  Probe probe(Search search, boolean writes, Predicate<@Nullable Object[]> test) {
    KeyRange range = Objects.requireNonNull(search.rangeIn(layout));
    return record(
        new Probe(search.ofWholeRows(layout), search.keyPrefixIn(range, layout), writes, test));
  }

  /** Records a scan whose rows are not kept. */
  Probe scan(Search search, boolean writes) {
    draft.requireSnapshot();
    searched = true;
    Probe probe = new Probe(search, Claim.WHOLE_TABLE, writes, row -> true);
    probe.rows = null;
    return record(probe);
  }

  Iterator<@Nullable Object[]> rowsOf(Probe probe) {
    return new ProbeRows(new ProbeCursor(this, probe, null), ownRowsOf(probe.search));
  }

  /** Returns the changed rows that a search finds. */
  Iterator<@Nullable Object[]> ownRowsOf(Search search) {
    if (!changed) {
      return Collections.emptyIterator();
    } else if (ownVersions == null) {
      ownVersions =
          new SortedRows(
              () -> rows.values().stream().map(DraftRow::ownVersion).filter(Objects::nonNull));
    }
    return RowOrder.within(search, layout.types.length, ownVersions.in(search.order()));
  }

  private Iterator<@Nullable Object[]> find(Search search, Intent intent) {
    if (search.isByKey(layout)) {
      RowKey key = search.keyIn(layout);
      return key == null ? Collections.emptyIterator() : findByKey(key, intent);
    }
    KeyRange range = search.rangeIn(layout);
    if (range == null) {
      return Collections.emptyIterator();
    }
    boolean writes = intent != Intent.READ;
    RowKey prefix = search.keyPrefixIn(range, layout);
    if (layout.hasKey() && prefix.length() == layout.keyColumns.length) {
      return findByKey(prefix, intent);
    }
    searched = true;
    return new ProbeRows(cursorFor(search, writes), ownRowsOf(search));
  }

  private ProbeCursor cursorFor(Search search, boolean writes) {
    if (search.order().length == 0 && stored().end() > SMALL_TABLE_ROWS) {
      // It reads only its statement's columns, so no other can resume it.
      return new ProbeCursor(this, scan(search, writes), null);
    } else if (changed && cursors == null) {
      cursors = new KeptCursors();
    }
    ProbeCursor kept = cursors == null ? null : cursors.resume(search, writes);
    return kept != null ? kept : new ProbeCursor(this, probe(search, writes, row -> true), cursors);
  }

  private Iterator<@Nullable Object[]> findByKey(RowKey key, Intent intent) {
    DraftRow row = rowWithKey(key);
    row.uses |= intent == Intent.ADD ? 0 : intent == Intent.READ ? DraftRow.READ : DraftRow.WRITTEN;
    return row.current == null
        ? Collections.emptyIterator()
        : Collections.<@Nullable Object[]>singleton(row.current).iterator();
  }

  private Probe record(Probe probe) {
    draft.countKept(probe.search.equal());
    probes.add(probe);
    return probe;
  }

  /** A row that is not known here was given by a probe that keeps none, and so by a snapshot. */
  private DraftRow rowWithId(long id) {
    DraftRow row = byId.get(id);
    return row != null ? row : rowFound(committed().withId((int) id));
  }

  private DraftRow rowFor(TableAccess.NewRow added) {
    RowBuffer values = added.values();
    if (!layout.hasKey()) {
      return add(new RowKey(nextId), null);
    } else if (added.generatesKey()) {
      return generate(values);
    }
    RowKey key = layout.keyIn(layout.keyColumns, i -> values.cells[i], i -> values.objects[i]);
    if (key == null) {
      throw Violations.nullKey(layout);
    } else if (layout.generatesKeys) {
      greatestKey = Math.max(greatestKey, layout.codeOf(key));
    }
    return rowWithKey(key);
  }

  /** Another transaction, or a further run of this one, may have given a drawn key to a row. */
  private DraftRow generate(RowBuffer values) {
    long key;
    DraftRow row;
    do {
      key = draft.draws().next(descriptor.handle(), greatestKey);
      greatestKey = Math.max(greatestKey, key);
      row = rowWithKey(new RowKey(key));
    } while (row.stored != null || row.current != null);
    values.cells[layout.keyColumns[0]] = key;
    row.uses |= DraftRow.GENERATED;
    return row;
  }

  private DraftRow add(RowKey key, @Nullable Object @Nullable [] stored) {
    draft.countKept(stored);
    DraftRow row = new DraftRow(this, key, stored);
    rows.put(key, row);
    if (stored != null) {
      byId.put(RowOrder.idOf(stored), row);
    }
    return row;
  }
}
