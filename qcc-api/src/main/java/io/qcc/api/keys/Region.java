package io.qcc.api.keys;

import java.util.Arrays;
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
    return ranges.isEmpty()
        ? EMPTY
        : new Region(having(ranges, Mode.OBSERVES), having(ranges, Mode.CHANGES));
  }

  /** Returns a range whose first key the two regions conflict on, or null if there is none. */
  public @Nullable Range conflictWith(Region other) {
    Range overlap = Intervals.overlap(changed, other.observed);
    return overlap != null ? overlap : Intervals.overlap(observed, other.changed);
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
    return new Region(
        Intervals.union(observed, other.observed), Intervals.union(changed, other.changed));
  }

  /** Returns the part that lies in the spaces of one stripe. */
  public Region inStripe(int stripe) {
    return new Region(inStripe(observed, stripe), inStripe(changed, stripe));
  }

  /** Returns the number of intervals that it keeps. */
  public int size() {
    return observed.length + changed.length;
  }

  private static Range[] inStripe(Range[] set, int stripe) {
    return Arrays.stream(set).filter(one -> one.space().stripe() == stripe).toArray(Range[]::new);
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
