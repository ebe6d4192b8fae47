package io.qcc.api.keys;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The content of a set of keys: single keys by id, each with its mode, and ranges. Every {@code
 * Keys} is one of these. Reading it changes nothing, so threads may share one that nobody changes.
 */
public class DeclaredKeys {
  public static final int MAX_KEYS = 1_000_000;
  public static final int MAX_RANGE_COUNT = 100_000;

  private static final int MAX_SHOWN = 20;
  private static final Object[] NO_SOURCES = {};

  private final IdSet ids = new IdSet();

  /** For each id, the object or the {@link Space} that it was made from, or null for a number. */
  private @Nullable Object[] sources = NO_SOURCES;

  private int sourcesEnd;

  /** Null until the first range. */
  private @Nullable List<Range> ranges;

  /** The details for as long as it has only plain numbers. */
  private KeyDetails plainDetails = KeyDetails.NONE;

  /** Gives a legend to a set of plain numbers. It stays when the set is emptied and reused. */
  public final void explainBy(Legend legend) {
    plainDetails = new KeyDetails(legend);
  }

  /** Returns the number of single keys. */
  public final int size() {
    return ids.size();
  }

  public final long idAt(int index) {
    return ids.get(index);
  }

  /** Returns a key's mode as {@link Mode#bits}, for loops that want no branch. */
  public final int modeBitsAt(int index) {
    return ids.modeBits(index);
  }

  public final Mode modeAt(int index) {
    return Mode.ofBits(ids.modeBits(index));
  }

  public final int positionOf(long id) {
    return ids.indexOf(id);
  }

  /** Returns the mode of the single key with this id, which is NONE if it is absent. */
  public final Mode modeOf(long id) {
    int index = ids.indexOf(id);
    return index < 0 ? Mode.NONE : modeAt(index);
  }

  public final int rangeCount() {
    return ranges == null ? 0 : ranges.size();
  }

  public final KeyDetails details() {
    if (sourcesEnd == 0 && rangeCount() == 0) {
      return plainDetails;
    }
    return new KeyDetails(
        ids.firstIds(sourcesEnd),
        ids.firstModes(sourcesEnd),
        Arrays.copyOf(sources, sourcesEnd),
        ranges == null ? List.of() : List.copyOf(ranges));
  }

  /** Adds a single key that has no source, with a mode as {@link Mode#bits}. */
  public final void put(long id, int modeBits) {
    ids.add(id, modeBits);
  }

  /** Adds a single key that was made from an object, or from a {@link Space}. */
  protected final void put(long id, int modeBits, @Nullable Object source) {
    int index = ids.add(id, modeBits);
    if (index >= 0 && source != null) {
      keepSource(index, source);
    } else if (index < 0 && source instanceof Space space) {
      keepSpace(~index, space, modeBits);
    }
  }

  protected final void putAll(long[] keys, boolean[] written, int count) {
    if (!ids.tryAppend(keys, written, count)) {
      for (int i = 0; i < count; i++) {
        ids.add(keys[i], IdSet.modeBits(written[i]));
      }
    }
  }

  protected final void putAll(DeclaredKeys other) {
    if (other == this) {
      return;
    }
    plainDetails = size() == 0 ? other.plainDetails : KeyDetails.NONE;
    for (int i = 0; i < other.size(); i++) {
      put(other.idAt(i), other.modeBitsAt(i), other.sourceAt(i));
    }
    if (other.ranges != null) {
      other.ranges.forEach(this::putRange);
    }
  }

  protected final void putRange(Range range) {
    if (rangeCount() == MAX_RANGE_COUNT) {
      throw new IllegalArgumentException(
          "A transaction may name at most 100,000 ranges: split it, or let one range cover several");
    } else if (ranges == null) {
      ranges = new ArrayList<>(1);
    }
    ranges.add(range);
  }

  public final void removeAll() {
    ids.clear();
    while (sourcesEnd > 0) {
      sources[--sourcesEnd] = null;
    }
    if (ranges != null) {
      ranges.clear();
    }
  }

  @Override
  public final String toString() {
    StringJoiner text = new StringJoiner(", ", "[", "]");
    int count = size() + rangeCount();
    for (int i = 0; i < Math.min(count, MAX_SHOWN); i++) {
      if (i < size()) {
        text.add(verb(modeAt(i)) + Labels.ofKey(idAt(i), sourceAt(i)));
      } else if (ranges != null) {
        Range range = ranges.get(i - size());
        text.add(verb(range.mode()) + range.describe());
      }
    }
    if (count > MAX_SHOWN) {
      text.add("and " + (count - MAX_SHOWN) + " more");
    }
    return text.toString();
  }

  private static String verb(Mode mode) {
    return mode.name().toLowerCase(Locale.ROOT) + " ";
  }

  private @Nullable Object sourceAt(int index) {
    return index < sourcesEnd ? sources[index] : null;
  }

  /** Notes the space of an id that was present already, since that space's ranges must meet it. */
  private void keepSpace(int index, Space space, int modeBits) {
    if (!(sourceAt(index) instanceof Space present)) {
      keepSource(index, space);
    } else if (present.fingerprint() != space.fingerprint()) {
      // Keys of two spaces have one id, which can keep only one space. The other becomes a range.
      long key = space.keyOf(idAt(index));
      putRange(new Range(space, key, key, Mode.ofBits(modeBits)));
    }
  }

  private void keepSource(int index, Object source) {
    if (index >= sources.length) {
      sources = Arrays.copyOf(sources, Math.max(4, 2 * index));
    }
    sources[index] = source;
    sourcesEnd = Math.max(sourcesEnd, index + 1);
  }
}
