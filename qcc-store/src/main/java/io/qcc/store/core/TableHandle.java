package io.qcc.store.core;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import org.jspecify.annotations.Nullable;

/**
 * A table's identity, which outlasts changes to its name, its columns and its rows. The types of
 * its key never change, so a key that was encoded for it stays right. Thread-safe.
 */
public final class TableHandle {
  public final Database database;
  public final int id;

  /**
   * A row's key in the scheduler is this plus the code of its own key. It follows from the id, so a
   * rename moves no queue, and a table that takes the old name shares none.
   */
  public final long keyBase;

  /** The newest name, which stays while a key of the table is held. Only a commit writes it. */
  public volatile String name;

  /**
   * A recent layout, for encoding and describing keys, on which all the table's layouts agree. Only
   * a commit writes it. Layouts are immutable, so it may be read in a race.
   */
  public Layout keyLayout;

  /** Set for good by the first body that accumulates in it, and so before that commits. */
  public volatile boolean hasAccumulators;

  /** Replaced by the commit of whoever holds the whole table, and null once it is dropped. */
  private volatile @Nullable LiveTable state;

  /** The last answer of {@link #descriptorIn}. Threads may race for it, since it is immutable. */
  private @Nullable Described described;

  public TableHandle(Database database, LiveTable state) {
    this.database = database;
    this.id = state.id;
    this.keyBase = keyBaseOf(new RowKey((long) id));
    this.name = state.layout.name();
    this.keyLayout = state.layout;
    this.state = state;
  }

  /** Returns what stands in for {@link #keyBase} while no table has a name. */
  static long keyBaseOf(String name) {
    StringBuilder folded = new StringBuilder();
    name.codePoints()
        .map(Character::toUpperCase)
        .map(Character::toLowerCase)
        .forEach(folded::appendCodePoint);
    return keyBaseOf(new RowKey(folded));
  }

  /** With the top bits clear, a table's stripes sort before its rows, which Keys is fastest on. */
  private static long keyBaseOf(RowKey identity) {
    return identity.hash >>> 3;
  }

  /** Returns the committed rows. */
  public LiveTable state() {
    LiveTable current = state;
    if (current == null) {
      throw dropped();
    }
    return current;
  }

  /**
   * Whether a row may yet be generated with a key. A no holds for good, since all its forks share
   * one sequence.
   */
  public boolean mayYetGenerate(long key) {
    LiveTable current = state;
    return current != null && !current.sequence.isSettled(key);
  }

  public @Nullable LiveTable stateUnlessDropped() {
    return state;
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
    keyLayout = fork.layout;
    name = fork.layout.name();
    state = fork;
    fork.publish();
  }

  /** Ends the table, and returns its last state to be discarded. Only a commit calls this. */
  public LiveTable drop() {
    LiveTable last = state();
    state = null;
    return last;
  }

  private Described describedIn(Catalog catalog) {
    Described last = described;
    return last != null && last.version == catalog.version ? last : lookUpIn(catalog);
  }

  private Described lookUpIn(Catalog catalog) {
    TableDescriptor found = catalog.find(this);
    if (found == null) {
      throw dropped();
    }
    Described answer = new Described(catalog.version, found, found.hasForeignKeys());
    described = answer;
    return answer;
  }

  private IllegalStateException dropped() {
    return Obstacle.TABLE_DROPPED.of(
        name, "Table " + name + " has been dropped, or made anew for another key");
  }

  private record Described(long version, TableDescriptor descriptor, boolean hasForeignKeys) {}
}
