package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.TableHandle;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Health;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.RedoRecords;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that a transaction has changed and not yet committed. Confined to one thread.
 *
 * <p>A table's rows are changed either as copies or in a fork, and never both ways, since the fork
 * takes the place of the state that the copies would be written to.
 *
 * <p>A new kind of change needs a field here, and a place in each of {@link #isEmpty}, {@link
 * #needsLog}, {@link #writeRedo}, {@link #apply} and {@link #clear}. One that a checkpoint may
 * commit goes in {@link #versionAfter} instead of {@link #needsLog}.
 */
final class WriteSet {
  final RowWriteSet rows = new RowWriteSet();

  private final Map<TableHandle, TableFork> forks = new LinkedHashMap<>();
  private final List<TableHandle> droppedTables = new ArrayList<>();

  /**
   * The edits of the catalog are kept as functions. Other transactions may change other names in
   * the meantime, so the commit makes them again on the newest version.
   */
  private final List<UnaryOperator<Catalog>> catalogEdits = new ArrayList<>();

  /** The positions of the caller's log that the commit marks as applied, if any. */
  private @Nullable PositionRange applied;

  boolean isEmpty() {
    return rows.isEmpty() && forks.isEmpty() && catalogEdits.isEmpty() && applied == null;
  }

  boolean hasForks() {
    return !forks.isEmpty();
  }

  Collection<TableFork> forks() {
    return forks.values();
  }

  @Nullable TableFork forkOf(TableHandle table) {
    return forks.get(table);
  }

  void addFork(TableFork fork) {
    forks.put(fork.handle, fork);
  }

  void dropTable(TableHandle table) {
    assert !forks.containsKey(table);
    droppedTables.add(table);
  }

  void editCatalog(UnaryOperator<Catalog> edit) {
    catalogEdits.add(edit);
  }

  void markApplied(PositionRange range) {
    applied = range;
  }

  /** Whether it must commit by a checkpoint. The log has no record for a change of the catalog. */
  boolean needsCheckpoint() {
    return !catalogEdits.isEmpty()
        || (hasForks() && forks().stream().anyMatch(TableFork::needsCheckpoint));
  }

  /** Whether it has changes that only the log can make durable. */
  boolean needsLog() {
    return !rows.isEmpty() || applied != null;
  }

  /** Writes the redo records of all changes. The new rows' ids must have been allocated. */
  void writeRedo(Encoder out) {
    rows.forEachChange(new ChangeVisitor.Logging(out));
    if (hasForks()) {
      forks().forEach(fork -> out.append(fork.redo()));
    }
    if (applied != null) {
      RedoRecords.applied(out, applied.after(), applied.last());
    }
  }

  Catalog editedCatalog(Catalog committed) {
    Catalog catalog = committed;
    for (UnaryOperator<Catalog> edit : catalogEdits) {
      catalog = edit.apply(catalog);
    }
    return catalog;
  }

  /** Returns the store as it will be after the commit. Call while no commit is being applied. */
  StoreVersion versionAfter(StoreVersion committed, Catalog edited) {
    NameMap<TableVersion> tables = committed.tables();
    for (TableHandle table : droppedTables) {
      tables = tables.without(table.name);
    }
    for (TableFork fork : forks()) {
      tables = tables.with(fork.handle.name, fork.table.freeze());
    }
    return new StoreVersion(tables, edited.definitions, committed.applied());
  }

  /** Makes all but the edits of the catalog visible. Call inside a guard for writing. */
  void apply(Database database) {
    assert database.pager.isWriting();
    rows.apply();
    if (hasForks()) {
      forks().forEach(fork -> fork.handle.install(fork.table));
    }
    for (int i = 0; i < droppedTables.size(); i++) {
      droppedTables.get(i).drop();
    }
    if (applied != null) {
      database.applied.add(applied.after(), applied.last());
    }
  }

  /** Forgets all changes, and gives back the pages of the forks that were not committed. */
  void clear(Health health) {
    rows.clear();
    applied = null;
    // The files of a torn store may already name a fork's pages, so those are left alone.
    if (hasForks() && health.tornBy == null) {
      for (Iterator<TableFork> left = forks().iterator(); left.hasNext(); ) {
        LiveTable fork = left.next().table;
        left.remove(); // This comes first, so that no failure can lead to a second discard.
        if (!fork.isPublished()) {
          fork.discard();
        }
      }
    }
    if (hasForks() || !catalogEdits.isEmpty()) {
      forks.clear();
      droppedTables.clear();
      catalogEdits.clear();
    }
  }

  /** The positions above {@code after}, up to and with {@code last}. */
  record PositionRange(long after, long last) {}
}
