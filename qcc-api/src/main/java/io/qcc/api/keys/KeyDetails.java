package io.qcc.api.keys;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a set of keys says besides its ids: its ranges, the spaces of its single keys, and their
 * labels. Immutable, so other threads may read it while the set is reused.
 */
public final class KeyDetails {
  /** The details of every set that has only plain numbers. */
  public static final KeyDetails NONE =
      new KeyDetails(new long[0], new byte[0], new Object[0], List.of());

  // These three are parallel, as in DeclaredKeys, and end with the last key that has a source.
  private final long[] ids;
  private final byte[] modes;
  private final @Nullable Object[] sources;

  private final List<Range> ranges;
  private final Region rangeRegion;
  private final long keyStripes;
  private final long rangeStripes;
  private final @Nullable Legend legend;

  /** Made at its first use, since most keys never meet a range. A race only makes it twice. */
  private @Nullable Region keyRegion;

  KeyDetails(long[] ids, byte[] modes, @Nullable Object[] sources, List<Range> ranges) {
    this.ids = ids;
    this.modes = modes;
    this.sources = sources;
    this.ranges = ranges;
    this.rangeRegion = Region.of(ranges);
    this.keyStripes = keyStripes(Mode.OBSERVES | Mode.CHANGES);
    long stripes = 0;
    for (int i = 0; i < ranges.size(); i++) {
      stripes |= 1L << ranges.get(i).space().stripe();
    }
    this.rangeStripes = stripes;
    this.legend = null;
  }

  /** Makes the details of a set that has only plain numbers, and a legend for them. */
  KeyDetails(Legend legend) {
    this.ids = NONE.ids;
    this.modes = NONE.modes;
    this.sources = NONE.sources;
    this.ranges = NONE.ranges;
    this.rangeRegion = NONE.rangeRegion;
    this.keyStripes = 0;
    this.rangeStripes = 0;
    this.legend = legend;
  }

  /** Returns the legend, if there is one. Unlike the rest, that is not immutable. */
  public @Nullable Legend legend() {
    return legend;
  }

  /** Whether it has any range, or any single key of a space. */
  public boolean hasSpaces() {
    return (keyStripes | rangeStripes) != 0;
  }

  /** Returns a bit for each stripe in whose spaces it has a single key. */
  public long keyStripes() {
    return keyStripes;
  }

  /** Returns a bit for each stripe in whose spaces it changes a single key. */
  public long changedKeyStripes() {
    return keyStripes(Mode.CHANGES);
  }

  /** Returns a bit for each stripe in whose spaces it has a range. */
  public long rangeStripes() {
    return rangeStripes;
  }

  /** Returns the ranges as they were declared. */
  public List<Range> ranges() {
    return ranges;
  }

  /** Returns each single key that has a space, as a range of that one key. */
  private List<Range> keysAsRanges() {
    List<Range> keys = new ArrayList<>(sources.length);
    for (int i = 0; i < sources.length; i++) {
      if (sources[i] instanceof Space space) {
        long key = space.keyOf(ids[i]);
        keys.add(new Range(space, key, key, Mode.ofBits(modes[i])));
      }
    }
    return keys;
  }

  public Region rangeRegion() {
    return rangeRegion;
  }

  /** Returns the region of the single keys that have a space. */
  public Region keyRegion() {
    Region region = keyRegion;
    if (region == null) {
      region = keyStripes == 0 ? Region.EMPTY : Region.of(keysAsRanges());
      keyRegion = region;
    }
    return region;
  }

  /** Returns {@link #keyRegion} if it has been made, for a caller that must not allocate. */
  public @Nullable Region keyRegionIfMade() {
    return keyRegion;
  }

  /** Returns the label of a single key. It searches linearly, since few labels are asked for. */
  public String labelOf(long id) {
    for (int i = 0; i < ids.length; i++) {
      if (ids[i] == id) {
        return Labels.ofKey(id, sources[i]);
      }
    }
    return Labels.ofKey(id, null);
  }

  private long keyStripes(int modeBits) {
    long stripes = 0;
    for (int i = 0; i < sources.length; i++) {
      if (sources[i] instanceof Space space && (modes[i] & modeBits) != 0) {
        stripes |= 1L << space.stripe();
      }
    }
    return stripes;
  }
}
