package io.qcc.api;

import org.jspecify.annotations.Nullable;

/**
 * A family of {@code long} keys, which keeps account 7 and item 7 apart at the cost of one
 * addition.
 *
 * <pre>{@code
 * static final KeySpace ACCOUNT = KeySpace.named("account");
 * keys.write(ACCOUNT, 7);
 * }</pre>
 *
 * <p>Different keys of one space never wait for each other. Keys of different spaces meet only by
 * the chance of two 64-bit fingerprints, which costs a needless wait. Immutable.
 */
public final class KeySpace {
  private final String name;
  private final long offset;

  private KeySpace(String name) {
    this.name = name;
    this.offset = Fingerprints.ofSpace(name);
  }

  /**
   * Returns the space of this name. Spaces of equal names are one space.
   *
   * @param name what a dump calls the space
   * @return the space
   */
  public static KeySpace named(String name) {
    return new KeySpace(name);
  }

  long idOf(long key) {
    return offset + key;
  }

  String describe(long id) {
    return Labels.plain(name) + ":" + (id - offset);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeySpace space && name.equals(space.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name;
  }
}
