package io.qcc.api.keys;

/**
 * A family of {@code long} keys.
 *
 * @param fingerprint what stands for the name wherever spaces are compared
 */
public record Space(String name, long fingerprint) {
  /** Spaces are hashed to this many stripes, so that a set of stripes fits a {@code long}. */
  public static final int STRIPES = Long.SIZE;

  private static final int STRIPE_BITS = 6;

  public long idOf(long key) {
    return fingerprint + key;
  }

  public long keyOf(long id) {
    return id - fingerprint;
  }

  /** Returns its stripe, which rises with the fingerprint. */
  public int stripe() {
    return (int) (fingerprint >> (Long.SIZE - STRIPE_BITS)) + STRIPES / 2;
  }

  /** Returns the label of the key that has this id. */
  public String describe(long id) {
    return Labels.plain(name) + ":" + keyOf(id);
  }
}
