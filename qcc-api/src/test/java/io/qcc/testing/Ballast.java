package io.qcc.testing;

import java.util.List;

/** Fills the heap, as an application may for a moment. For a JVM of its own. */
public final class Ballast {
  /** A small heap, and a collector that can use all of it. */
  public static final List<String> FLAGS = List.of("-Xmx48m", "-XX:+UseSerialGC");

  private static Object[] held;

  static {
    fillFor(0); // links its calls while there is room
  }

  private Ballast() {}

  /** Leaves no room for the smallest object. */
  public static void fill() {
    for (int size = 1 << 18; size >= 1; size /= 8) {
      try {
        while (true) {
          Object[] more = new Object[size];
          more[0] = held;
          held = more;
        }
      } catch (OutOfMemoryError full) {
        continue;
      }
    }
  }

  /** Keeps the heap full for a time, even if others free some of it. */
  public static void fillFor(long millis) {
    long end = System.nanoTime() + millis * 1_000_000;
    while (System.nanoTime() < end) {
      fill();
    }
  }

  public static void fillBut(int bytes) {
    held = new Object[] {new byte[bytes]};
    Object[] reserve = held;
    fill();
    reserve[0] = null;
  }

  public static void drop() {
    held = null;
  }
}
