package io.qcc.api.keys;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that some ranges observe, and those that they change. No operation costs more for a
 * wider range. Immutable.
 */
public final class Region {
  public static final Region EMPTY = new Region(Intervals.NONE, Intervals.NONE);

  private final Range[] observed;
  private final Range[] changed;

  private Region(Range[] observed, Range[] changed) {
    this.observed = observed;
    this.changed = changed;
  }

  static Region of(List<Range> ranges) {
    if (ranges.isEmpty()) {
      return EMPTY;
    }
    boolean onlyWrites = true;
    for (Range range : ranges) {
      onlyWrites &= range.mode() == Mode.WRITE;
    }
    Range[] observed = having(ranges, Mode.OBSERVES);
    return new Region(observed, onlyWrites ? observed : having(ranges, Mode.CHANGES));
  }

  /** Returns a range whose first key the two regions conflict on, or null if there is none. */
  public @Nullable Range conflictWith(Region other) {
    Range overlap = Intervals.overlap(changed, other.observed);
    return overlap != null || (onlyWrites() && other.onlyWrites())
        ? overlap
        : Intervals.overlap(observed, other.changed);
  }

  /** Whether it changes a key that the other observes. */
  public boolean changesWhatIsObservedBy(Region other) {
    return Intervals.overlap(changed, other.observed) != null;
  }

  public boolean changesAny() {
    return changed.length > 0;
  }

  /** Returns the region that conflicts with exactly those that either of the two conflicts with. */
  public Region union(Region other) {
    Range[] both = Intervals.union(observed, other.observed);
    return new Region(
        both, onlyWrites() && other.onlyWrites() ? both : Intervals.union(changed, other.changed));
  }

  /** Returns the part that lies in the spaces of one stripe. */
  public Region inStripe(int stripe) {
    Range[] part = Intervals.inStripe(observed, stripe);
    return new Region(part, onlyWrites() ? part : Intervals.inStripe(changed, stripe));
  }

  /** Returns the number of intervals that it keeps. */
  public int size() {
    return onlyWrites() ? observed.length : observed.length + changed.length;
  }

  /** Whether it is known to write all its keys, so that one array serves for both. */
  private boolean onlyWrites() {
    return observed == changed;
  }

  private static Range[] having(List<Range> ranges, int bit) {
    Range[] chosen = new Range[ranges.size()];
    int count = 0;
    for (Range range : ranges) {
      if ((range.mode().bits() & bit) != 0) {
        chosen[count++] = range;
      }
    }
    return Intervals.of(chosen, count);
  }
}
