package io.qcc.store.vector;

/** The numbers of some rows in an order, with the places at which their keys change. */
public final class Ordering {
  /** For each place, the row that is there. */
  public final int[] rows;

  /** Whether there was nothing to sort by, so that each row is at the place of its number. */
  public final boolean isUnsorted;

  private final byte[] marks;

  Ordering(int[] rows, byte[] marks, boolean isUnsorted) {
    this.isUnsorted = isUnsorted;
    this.rows = rows;
    this.marks = marks;
  }

  /** Returns so many rows as they come, which all tie. It is charged for. */
  static Ordering unsorted(int count, Workers workers, Reservation memory) {
    int[] rows = memory.ints(count);
    workers.forBlocks(
        count,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            rows[place] = place;
          }
        });
    memory.add(count);
    return new Ordering(rows, PartialOrder.allTied(count), true);
  }

  /** Whether a place is the first, the one past the last, or has new values of the leading keys. */
  public boolean startsGroup(int place) {
    return marks[place] == PartialOrder.NEW_GROUP;
  }

  /** Whether a place starts a group, or has a new value of any key. */
  public boolean startsPeers(int place) {
    return marks[place] >= PartialOrder.AFTER;
  }
}
