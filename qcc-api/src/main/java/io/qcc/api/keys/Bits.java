package io.qcc.api.keys;

/** The hash function under fingerprints and hash tables. */
public final class Bits {
  private Bits() {}

  /** A bijection that spreads every bit over the word. The constants are SplitMix64's. */
  public static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }
}
