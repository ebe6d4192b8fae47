package io.qcc.store;

import org.jspecify.annotations.Nullable;

/** One run of a body: its view of the declared rows. For that body's thread only. */
public final class Workspace {
  private final Rows rows;
  private final int rowsVersion;
  private final Copies copies;
  private final boolean tentative;
  private boolean ended;

  /** Bodies mostly take their rows in the declared order. */
  private int likelySlot;

  Workspace(Rows rows, Copies copies, boolean tentative) {
    this.rows = rows;
    this.rowsVersion = rows.version;
    this.copies = copies;
    this.tentative = tentative;
  }

  /**
   * {@return a declared row, or null if it does not exist}
   *
   * @param table its table
   * @param key its key
   */
  public @Nullable Row find(Table table, long key) {
    int slot = slotOf(table, key);
    return copies.exists(slot) ? new Row(this, table, slot) : null;
  }

  /**
   * {@return a declared row}
   *
   * @param table its table
   * @param key its key
   * @throws IllegalStateException if it does not exist
   */
  public Row get(Table table, long key) {
    int slot = slotOf(table, key);
    if (!copies.exists(slot)) {
      throw new IllegalStateException("There is no " + table.describe(key));
    }
    return new Row(this, table, slot);
  }

  /**
   * {@return a new row of zeros}
   *
   * @param table its table
   * @param key its key, declared as written
   * @throws IllegalStateException if it exists
   */
  public Row insert(Table table, long key) {
    int slot = slotOf(table, key);
    if (copies.exists(slot)) {
      throw new IllegalStateException("There is already a " + table.describe(key));
    }
    writable(slot).insert(slot);
    return new Row(this, table, slot);
  }

  /** {@return whether this run of the body is ahead of its turn, and so may be discarded} */
  public boolean isTentative() {
    return tentative;
  }

  <X extends Throwable> void run(Body<X> body) throws X {
    try {
      body.run(this);
      copies();
    } finally {
      ended = true;
    }
  }

  Copies copies() {
    if (ended) {
      throw new IllegalStateException(
          "The transaction has ended: use it and its rows only inside its body");
    }
    rows.requireUnchanged(rowsVersion);
    return copies;
  }

  Copies writable(int slot) {
    Copies open = copies();
    if (!rows.declared.isWriteAt(slot)) {
      throw new IllegalStateException(
          "The transaction declared "
              + rows.tables[slot].describe(rows.keys[slot])
              + " as read only");
    }
    return open;
  }

  private int slotOf(Table table, long key) {
    copies();
    int slot = rows.isAt(likelySlot, table, key) ? likelySlot : rows.slotOf(table, key);
    if (slot < 0) {
      throw new IllegalStateException("The transaction did not declare " + table.describe(key));
    }
    likelySlot = slot + 1;
    return slot;
  }
}
