package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableHandle;
import io.qcc.store.core.UndoLog;
import io.qcc.store.disk.Encoder;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.StoreVersion;
import io.qcc.store.table.TableVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's changes to whole tables: its forks, and its edits of the catalog. Confined to one
 * thread.
 */
final class TableWriteSet {
  private final Map<TableHandle, TableFork> forks = new LinkedHashMap<>();
  private final List<TableHandle> droppedTables = new ArrayList<>();

  /** The last states of those, from the commit until their pages are retired. */
  private final List<LiveTable> toDiscard = new ArrayList<>();

  /**
   * The edits are kept as functions. Other transactions may change other names in the meantime, so
   * the commit makes them again on the newest version.
   */
  private final List<UnaryOperator<Catalog>> catalogEdits = new ArrayList<>();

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

  /** The log has no record for an edit of the catalog, and no room for a large fork. */
  boolean needsCheckpoint() {
    return !catalogEdits.isEmpty() || forks().stream().anyMatch(TableFork::needsCheckpoint);
  }

  /** Whether it drops tables, and changes nothing else but their indexes and views. */
  boolean onlyDrops() {
    return !droppedTables.isEmpty() && forks.isEmpty();
  }

  void writeRedo(Encoder out) {
    forks().forEach(fork -> out.append(fork.redo()));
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
      tables = tables.without(fork.handle.name).with(fork.layout().name(), fork.table.freeze());
    }
    return new StoreVersion(tables, edited.definitions, committed.applied());
  }

  /** Tells an undo log of the tables that {@link #apply} is about to replace. */
  void tell(UndoLog.Appender log) {
    forks.keySet().forEach(table -> log.beforeReplacing(table.id));
    droppedTables.forEach(table -> log.beforeReplacing(table.id));
  }

  /** Puts each fork in its table's place, and ends the dropped tables. */
  void apply() {
    forks().forEach(fork -> fork.handle.install(fork.table));
    droppedTables.forEach(table -> toDiscard.add(table.drop()));
  }

  /**
   * Retires the pages that {@link #apply} has left without a table. To retire a page late is safe:
   * the pins that see it are still open or gone, and newer ones only keep it longer.
   */
  void retireReplaced() {
    toDiscard.forEach(LiveTable::discard);
    toDiscard.clear();
    forks().forEach(fork -> fork.table.retireSuperseded());
  }

  /** Gives back the pages of the forks that were not committed. Call it at most once. */
  void discard() {
    for (TableFork fork : forks()) {
      if (!fork.table.isPublished()) {
        fork.table.discard();
      }
    }
  }
}
