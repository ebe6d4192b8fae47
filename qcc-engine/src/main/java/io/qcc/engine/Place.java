package io.qcc.engine;

/** Packs in an {@code int} what a claim notes of a key: its queue, its mode, and its seat there. */
final class Place {
  private static final int WRITE = 1;
  private static final int SEATED = 2;
  private static final int SPANNED = 4;
  private static final int QUEUE_SHIFT = 3;

  private Place() {}

  static int seated(int queue, boolean write) {
    return queue << QUEUE_SHIFT | SEATED | (write ? WRITE : 0);
  }

  static int unseated(int place) {
    return place & ~SEATED;
  }

  static int spanned(int place) {
    return place | SPANNED;
  }

  static int queue(int place) {
    return place >>> QUEUE_SHIFT;
  }

  static boolean isSeated(int place) {
    return (place & SEATED) != 0;
  }

  /** Whether its seat is the one that its queue shares with its neighbours. */
  static boolean isSpanned(int place) {
    return (place & SPANNED) != 0;
  }

  /** Returns 1 for a write, and 0 for a read. */
  static int writeBit(int place) {
    return place & WRITE;
  }
}
