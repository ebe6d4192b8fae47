package io.qcc.api.keys;

import java.util.Comparator;

/**
 * The keys of a space from {@code first} to {@code last}. Both are included, so that the greatest
 * key can be a range by itself.
 */
public record Range(Space space, long first, long last, Mode mode) {
  static final Comparator<Range> BY_START =
      (left, right) ->
          left.isInSpaceOf(right)
              ? Long.compare(left.first, right.first)
              : Long.compare(left.space.fingerprint(), right.space.fingerprint());

  /** Returns the range as the user has declared it, with its end left out. */
  public String describe() {
    return first == last
        ? space.describe(space.idOf(first))
        : Labels.plain(space.name()) + ":[" + first + ", " + (last + 1) + ")";
  }

  boolean isInSpaceOf(Range other) {
    return space.fingerprint() == other.space.fingerprint();
  }

  /** Whether all its keys come before those of the other, in the order of {@link #BY_START}. */
  boolean endsBefore(Range other) {
    return isInSpaceOf(other)
        ? last < other.first
        : space.fingerprint() < other.space.fingerprint();
  }
}
