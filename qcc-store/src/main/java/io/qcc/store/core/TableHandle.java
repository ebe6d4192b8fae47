package io.qcc.store.core;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import org.jspecify.annotations.Nullable;

/** A table's identity, which outlasts changes to its schema and its rows. Thread-safe. */
public final class TableHandle {
  public final Database database;
  public final int id;
  public final String name;

  /** The layout that the table was opened with. Keys never change, so it serves for those. */
  public final Layout keyLayout;

  /** A row's key in the scheduler is this plus the code of its own key. */
  public final long keyBase;

  /** Replaced by the commit of whoever holds the whole table, and null once it is dropped. */
  private volatile @Nullable LiveTable state;

  /** The last answer of {@link #descriptorIn}. Threads may race for it, since it is immutable. */
  private @Nullable Described described;

  public TableHandle(Database database, LiveTable state) {
    this.database = database;
    this.id = state.id;
    this.name = state.layout.name();
    this.keyLayout = state.layout;
    this.keyBase = keyBaseOf(name);
    this.state = state;
  }

  /** It follows from the name alone, so that a table can be held before it exists. */
  public static long keyBaseOf(String name) {
    StringBuilder folded = new StringBuilder();
    name.codePoints()
        .map(Character::toUpperCase)
        .map(Character::toLowerCase)
        .forEach(folded::appendCodePoint);
    // With the top bits clear, the table's stripes sort before its rows, which Keys is fastest on.
    return new RowKey(folded).hash >>> 3;
  }

  /** Returns the committed rows. */
  public LiveTable state() {
    LiveTable current = state;
    if (current == null) {
      throw dropped();
    }
    return current;
  }

  /** Looks the table up in a catalog. While the catalog stays the same, that takes no search. */
  public TableDescriptor descriptorIn(Catalog catalog) {
    return describedIn(catalog).descriptor;
  }

  /** Every commit asks this, so it is remembered too. */
  public boolean hasForeignKeysIn(Catalog catalog) {
    return describedIn(catalog).hasForeignKeys;
  }

  /** Puts a fork in the place of the table that it was made from. Only a commit calls this. */
  public void install(LiveTable fork) {
    state = fork;
    fork.publish();
  }

  /** Gives up all the table's pages. Only a commit calls this. */
  public void drop() {
    LiveTable last = state();
    state = null;
    last.discard();
  }

  private Described describedIn(Catalog catalog) {
    Described last = described;
    return last != null && last.version == catalog.version ? last : lookUpIn(catalog);
  }

  private Described lookUpIn(Catalog catalog) {
    TableDescriptor found = catalog.tables.get(name);
    if (found == null || found.handle() != this) {
      throw dropped();
    }
    Described answer = new Described(catalog.version, found, found.hasForeignKeys());
    described = answer;
    return answer;
  }

  private IllegalStateException dropped() {
    return Obstacle.TABLE_DROPPED.of(name, "Table " + name + " has been dropped");
  }

  private record Described(long version, TableDescriptor descriptor, boolean hasForeignKeys) {}
}
