package io.qcc.engine;

/**
 * Packs an index and two flags in an {@code int}. A claim notes in this form the queue of each key,
 * and a seat the cell of its occupant.
 */
final class Place {
  private static final int WRITE = 1;
  private static final int SEATED = 2;
  private static final int INDEX_SHIFT = 2;

  private Place() {}

  static int seated(int index, boolean write) {
    return index << INDEX_SHIFT | SEATED | (write ? WRITE : 0);
  }

  static int unseated(int place) {
    return place & ~SEATED;
  }

  /** Returns a seated place with another index. The result is never 0. */
  static int seatedAt(int index, int place) {
    return index << INDEX_SHIFT | SEATED | (place & WRITE);
  }

  static int index(int place) {
    return place >>> INDEX_SHIFT;
  }

  static boolean isSeated(int place) {
    return (place & SEATED) != 0;
  }

  static boolean isWrite(int place) {
    return (place & WRITE) != 0;
  }
}
