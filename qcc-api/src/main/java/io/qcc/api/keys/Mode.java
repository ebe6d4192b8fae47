package io.qcc.api.keys;

/**
 * How a transaction uses a key: it may <i>observe</i> the key, <i>change</i> it, or both. Two uses
 * conflict if one changes what the other observes.
 */
public enum Mode {
  /** The key is not named. */
  NONE(0),
  READ(Mode.OBSERVES),
  ACCUMULATE(Mode.CHANGES),
  WRITE(Mode.OBSERVES | Mode.CHANGES);

  public static final int OBSERVES = 1;
  public static final int CHANGES = 2;

  private static final Mode[] BY_BITS = {NONE, READ, ACCUMULATE, WRITE};

  private final int bits;

  Mode(int bits) {
    this.bits = bits;
  }

  public static Mode ofBits(int bits) {
    return BY_BITS[bits];
  }

  /** Returns the mode as two bits. A key that is named twice has the OR of its two modes. */
  public int bits() {
    return bits;
  }

  public boolean observes() {
    return (bits & OBSERVES) != 0;
  }

  public boolean changes() {
    return (bits & CHANGES) != 0;
  }

  public boolean conflictsWith(Mode other) {
    return (changes() && other.observes()) || (observes() && other.changes());
  }

  /** Whether many transactions may hold a key in this mode at once. */
  public boolean isShared() {
    return this == READ || this == ACCUMULATE;
  }
}
