package io.qcc.store.vector;

import io.qcc.store.page.Pager;
import io.qcc.store.value.Cells;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds batches of keys to a {@link KeyTable}. Confined to one thread.
 *
 * <p>Where a batch's keys span few combinations, as codes of dictionaries and small integers do,
 * each combination is an index into an array of the numbers found so far. Most rows then need no
 * hash and no comparison.
 */
public final class KeyNumberer {
  private static final int MAX_COMBINATIONS = 1 << 19;

  private static final int MAX_WIDENING = 2;

  private static final int PAUSE_IN_BATCHES = 16;

  /** Each row pays for clearing so many elements of the array, which bounds that work. */
  private static final int CREDIT_PER_ROW = 32;

  private final KeyTable table;
  private final KeyHash hash;
  private final Reservation memory;
  private final CommonCodes[] common;
  private final boolean hasCells;

  /** For each key, what the array covers, or null if the array is not in use. */
  private Span @Nullable [] spans;

  /** A key's number plus one, or 0. */
  private int[] known = {};

  private long credit;
  private int[] hashes = {};

  /** How many batches in a row the array has covered as it was. */
  private int steadyBatches;

  /** The cells from a least one on, and then NULL. */
  private record Span(@Nullable Dictionary dictionary, long least, long greatest) {
    static Span of(Vector key, int count) {
      if (key.dictionary != null) {
        return new Span(key.dictionary, 0, Math.max(0, key.dictionary.size() - 1));
      }
      long least = Long.MAX_VALUE;
      long greatest = Cells.NULL;
      for (int i = 0; i < count; i++) {
        long cell = key.cells[i];
        // NULL less one wraps around, and so is never the least.
        if (cell - 1 < least) {
          least = cell - 1;
        }
        if (cell > greatest) {
          greatest = cell;
        }
      }
      return greatest == Cells.NULL ? new Span(null, 0, 0) : new Span(null, least + 1, greatest);
    }

    double width() {
      long range = greatest - least;
      return range < 0 ? Double.POSITIVE_INFINITY : range + 2.0;
    }

    Span plus(Span other) {
      if (dictionary != other.dictionary) {
        return other;
      } else if (least <= other.least && greatest >= other.greatest) {
        return this;
      }
      return around(dictionary, Math.min(least, other.least), Math.max(greatest, other.greatest));
    }

    /** It takes a margin, since the next batch will reach a little further still. */
    static Span around(@Nullable Dictionary dictionary, long low, long high) {
      long margin = (high - low) >>> 5;
      boolean fits = low - margin > Cells.NULL && low - margin <= low && high + margin >= high;
      return fits
          ? new Span(dictionary, low - margin, high + margin)
          : new Span(dictionary, low, high);
    }
  }

  public KeyNumberer(KeyTable table, KeyHash hash, Reservation memory) {
    this.table = table;
    this.hash = hash;
    this.memory = memory;
    this.common =
        Stream.of(table.keys()).map(key -> new CommonCodes(key.type)).toArray(CommonCodes[]::new);
    this.hasCells = Stream.of(table.keys()).anyMatch(Vector::isOfCells);
  }

  /** Puts the number of each row's key into an array. */
  public void number(Vector[] given, int count, int[] out) {
    // With keys that are all objects, the array is small enough to fill anew for each page.
    Vector[] keys = given.clone();
    for (int key = 0; hasCells && key < keys.length; key++) {
      keys[key] = common[key].of(given[key], count, memory);
    }
    Span[] covering = cover(keys, count);
    if (covering == null) {
      hashes = hashes.length < count ? new int[Math.max(count, 2 * hashes.length)] : hashes;
      hash.ofAll(keys, 0, count, hashes);
      table.addAll(hashes, keys, Pager.ALL_OFFSETS, count, out);
      return;
    }
    table.reserve(count);
    Arrays.fill(out, 0, count, 0);
    for (int key = 0; key < keys.length; key++) {
      addDigits(keys[key].cells, covering[key], count, out);
    }
    int[] numbers = known;
    int before = table.size();
    for (int i = 0; i < count; i++) {
      int combination = out[i];
      if (numbers[combination] == 0) {
        numbers[combination] = table.add(hash.of(keys, i), keys, i) + 1;
      }
      out[i] = numbers[combination] - 1;
    }
    if (steadyBatches == 0
        && 2 * (table.size() - before) > count
        && combinationsOf(covering) <= MAX_WIDENING * MAX_WIDENING * count) {
      // The keys hardly repeat within a batch, so the table's way with many rows is faster.
      credit = -(long) PAUSE_IN_BATCHES * CREDIT_PER_ROW * count;
    }
  }

  /** Whether the keys keep to one small range, so that there can be only so many of them. */
  public boolean isSteady() {
    return steadyBatches > 2;
  }

  private static void addDigits(long[] cells, Span span, int count, int[] out) {
    int width = (int) span.width();
    long least = span.least;
    for (int i = 0; i < count; i++) {
      out[i] = out[i] * width + (cells[i] == Cells.NULL ? width - 1 : (int) (cells[i] - least));
    }
  }

  /** Makes the array cover a batch, and returns its spans, or null if that does not pay. */
  private Span @Nullable [] cover(Vector[] keys, int count) {
    credit = Math.min(2L * MAX_COMBINATIONS, credit + (long) CREDIT_PER_ROW * count);
    Span[] own = new Span[keys.length];
    Span[] wider = new Span[keys.length];
    for (int key = 0; key < keys.length; key++) {
      own[key] = Span.of(keys[key], count);
      wider[key] =
          spans == null
              ? Span.around(own[key].dictionary, own[key].least, own[key].greatest)
              : spans[key].plus(own[key]);
    }
    steadyBatches = Arrays.equals(wider, spans) ? steadyBatches + 1 : 0;
    // Keys that move on, as sorted ones do, would never come back to most of a wider span.
    boolean widens = combinationsOf(wider) <= MAX_WIDENING * Math.max(count, combinationsOf(own));
    return steadyBatches > 0 || (widens && startOver(wider)) || startOver(own) ? spans : null;
  }

  private static double combinationsOf(Span[] spans) {
    double combinations = 1;
    for (Span span : spans) {
      combinations *= span.width();
    }
    return combinations;
  }

  private boolean startOver(Span[] next) {
    double combinations = combinationsOf(next);
    if (combinations > Math.min(credit, MAX_COMBINATIONS)) {
      return false;
    }
    int length = (int) combinations;
    credit -= length;
    if (known.length < length) {
      known = memory.resize(known, Math.min(MAX_COMBINATIONS, 2 * length));
    }
    Arrays.fill(known, 0, length, 0);
    spans = next;
    return true;
  }
}
