package io.qcc.engine;

import io.qcc.api.KeySpace;
import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A random transaction, with a rule of conflict that shares no code with the engine's. */
record Uses(List<Use> uses) {
  /** The first two share a stripe, and the third has another. */
  static final List<KeySpace> SPACES = spaces();

  /** The number that stands for keys with no space. */
  static final int PLAIN = 3;

  private static final long[] ENDS = {Long.MIN_VALUE, Long.MAX_VALUE};

  /** Reads ({@code r}), accumulates ({@code a}) or writes ({@code w}) a key or a range. */
  record Use(int space, long first, long last, char mode, boolean isRange) {
    boolean conflictsWith(Use other) {
      return space == other.space
          && first <= other.last
          && other.first <= last
          && (mode != other.mode || mode == 'w');
    }
  }

  /**
   * Draws up to three uses.
   *
   * @param reach the keys are below this, but for the ends of wide ranges
   * @param modes the letters to draw from
   */
  static Uses draw(Random random, int reach, String modes, boolean withRanges) {
    List<Use> uses = new ArrayList<>();
    for (int left = 1 + random.nextInt(3); left > 0; left--) {
      char mode = modes.charAt(random.nextInt(modes.length()));
      int space = random.nextInt(PLAIN + 1);
      long first = random.nextInt(reach);
      if (!withRanges || space == PLAIN || mode == 'a' || random.nextBoolean()) {
        long key = random.nextInt(200) == 0 ? ENDS[random.nextInt(2)] : first;
        uses.add(new Use(space, key, key, mode, false));
      } else {
        long last = random.nextInt(reach) == 0 ? Long.MAX_VALUE - 1 : first + random.nextInt(6);
        uses.add(
            new Use(space, random.nextInt(reach) == 0 ? Long.MIN_VALUE : first, last, mode, true));
      }
    }
    return new Uses(uses);
  }

  boolean conflictsWith(Uses other) {
    for (Use own : uses) {
      for (Use theirs : other.uses) {
        if (own.conflictsWith(theirs)) {
          return true;
        }
      }
    }
    return false;
  }

  Keys keys() {
    Keys keys = Keys.create();
    for (Use use : uses) {
      if (use.space == PLAIN) {
        switch (use.mode) {
          case 'r' -> keys.read(use.first);
          case 'w' -> keys.write(use.first);
          default -> keys.accumulate(use.first);
        }
      } else {
        declare(keys, SPACES.get(use.space), use);
      }
    }
    return keys;
  }

  private static void declare(Keys keys, KeySpace space, Use use) {
    switch (use.isRange ? Character.toUpperCase(use.mode) : use.mode) {
      case 'R' -> keys.readRange(space, use.first, use.last + 1);
      case 'W' -> keys.writeRange(space, use.first, use.last + 1);
      case 'r' -> keys.read(space, use.first);
      case 'w' -> keys.write(space, use.first);
      default -> keys.accumulate(space, use.first);
    }
  }

  private static List<KeySpace> spaces() {
    KeySpace first = KeySpace.named("room");
    return List.of(first, find(first, true), find(first, false));
  }

  private static KeySpace find(KeySpace beside, boolean inSameStripe) {
    for (int number = 0; ; number++) {
      KeySpace space = KeySpace.named("space " + number);
      if ((stripeOf(space) == stripeOf(beside)) == inSameStripe) {
        return space;
      }
    }
  }

  private static long stripeOf(KeySpace space) {
    return ((DeclaredKeys) Keys.create().read(space, 0)).details().keyStripes();
  }
}
