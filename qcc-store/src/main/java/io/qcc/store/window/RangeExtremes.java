package io.qcc.store.window;

import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.DictionaryRanks;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;

/**
 * MIN and MAX of any range, in constant time. A range is the end of one chunk of places, whole
 * chunks, and the start of another. A sparse table covers the whole ones with two look-ups.
 */
final class RangeExtremes {
  private static final int CHUNK_SHIFT = 4;
  private static final int CHUNK = 1 << CHUNK_SHIFT;

  /** The best value has the greatest key, and NULL the least. */
  private final long[] keys;

  /** The greatest keys from the start of each place's chunk, and up to the end of it. */
  private final long[] fromStart;

  private final long[] toEnd;

  /** At each level, the greatest key in 2^level chunks from each chunk on. */
  private final List<long[]> levels = new ArrayList<>();

  private RangeExtremes(Partitions rows, long[] keys, Reservation memory) {
    this.keys = keys;
    this.fromStart = memory.longs(keys.length);
    this.toEnd = memory.longs(keys.length);
    long[] chunks = memory.longs((keys.length + CHUNK - 1) / CHUNK);
    rows.workers.forBlocks(keys.length, (from, to) -> scan(from, to, chunks));
    levels.add(chunks);
    for (int span = 1; 2 * span <= chunks.length; span *= 2) {
      int half = span;
      long[] below = levels.get(levels.size() - 1);
      long[] level = memory.longs(below.length - half);
      rows.workers.forBlocks(
          level.length,
          (from, to) -> {
            for (int chunk = from; chunk < to; chunk++) {
              level[chunk] = Math.max(below[chunk], below[chunk + half]);
            }
          });
      levels.add(level);
    }
  }

  static Vector of(
      Partitions rows, Ranges frames, Vector values, boolean greatest, Reservation memory) {
    // Negation leaves NULL's cell the least. An object's key is its rank above its code.
    long sign = greatest ? 1 : -1;
    Dictionary dictionary = values.dictionary;
    int[] ranks = dictionary == null ? null : DictionaryRanks.of(dictionary, rows.workers, memory);
    long[] keys = memory.longs(rows.size);
    rows.workers.forBlocks(
        rows.size,
        (from, to) -> {
          for (int place = from; place < to; place++) {
            long cell = values.cells[place];
            if (ranks != null && cell != Cells.NULL) {
              cell |= (long) ranks[(int) cell] << Integer.SIZE;
            }
            keys[place] = sign * cell;
          }
        });
    RangeExtremes extremes = new RangeExtremes(rows, keys, memory);
    IntToLongFunction best =
        place -> {
          long key = sign * extremes.greatest(frames.start(place), frames.end(place));
          return ranks != null && key != Cells.NULL ? (int) key : key;
        };
    return rows.normal(rows.computeLike(values, best), frames);
  }

  private void scan(int from, int to, long[] chunks) {
    for (int start = from; start < to; start += CHUNK) {
      int last = Math.min(to, start + CHUNK) - 1;
      long forward = Cells.NULL;
      long backward = Cells.NULL;
      for (int i = 0; i <= last - start; i++) {
        forward = Math.max(forward, keys[start + i]);
        fromStart[start + i] = forward;
        backward = Math.max(backward, keys[last - i]);
        toEnd[last - i] = backward;
      }
      chunks[start >> CHUNK_SHIFT] = forward;
    }
  }

  private long greatest(int from, int to) {
    int first = from >> CHUNK_SHIFT;
    int last = (to - 1) >> CHUNK_SHIFT;
    long best = Cells.NULL;
    if (last <= first) {
      for (int place = from; place < to; place++) {
        best = Math.max(best, keys[place]);
      }
      return best;
    } else if (last - first > 1) {
      int level = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(last - first - 1);
      long[] spans = levels.get(level);
      best = Math.max(spans[first + 1], spans[last - (1 << level)]);
    }
    return Math.max(best, Math.max(toEnd[from], fromStart[to - 1]));
  }
}
