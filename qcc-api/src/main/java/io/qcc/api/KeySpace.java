package io.qcc.api;

import io.qcc.api.keys.Space;
import org.jspecify.annotations.Nullable;

/**
 * A family of {@code long} keys, which keeps account 7 and item 7 apart at the cost of one
 * addition.
 *
 * <pre>{@code
 * static final KeySpace ACCOUNT = KeySpace.named("account");
 * keys.write(ACCOUNT, 7).readRange(ACCOUNT, 100, 200);
 * }</pre>
 *
 * <p>Different keys of one space never wait for each other. Keys of different spaces meet only by
 * the chance of two 64-bit fingerprints, which costs a needless wait. A range meets only the keys
 * and ranges of its own space. Immutable.
 */
public final class KeySpace {
  final Space space;

  private KeySpace(String name) {
    this.space = new Space(name, Fingerprints.ofSpace(name));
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

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof KeySpace named && space.equals(named.space);
  }

  @Override
  public int hashCode() {
    return space.name().hashCode();
  }

  @Override
  public String toString() {
    return space.name();
  }
}
