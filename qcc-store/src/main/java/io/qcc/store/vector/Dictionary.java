package io.qcc.store.vector;

import io.qcc.store.page.PackedPage;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects that a vector's cells stand for. It may grow, but a code never changes meaning. */
public final class Dictionary {
  /** Past so many different values, looking for repeats costs more than it saves. */
  private static final int MAX_DEDUPLICATED = 1024;

  /** It gives up sooner on values that have all been different. */
  private static final int MAX_WITHOUT_REPEATS = 160;

  /** Entries of up to this size count alike, as their mean. */
  private static final int MAX_SHORT_BYTES = 256;

  /** Each is a value, or stands for a long one in an overflow page. */
  private Object[] entries;

  private int size;
  private boolean hasRepeats;
  private long bytes;
  private long longest;
  private @Nullable Map<Object, Integer> codes;

  public Dictionary() {
    this.entries = new Object[0];
  }

  /** Takes entries that never change, such as a page's. Nothing may be added to it. */
  public Dictionary(Object[] entries) {
    this.entries = entries;
    this.size = entries.length;
  }

  public int size() {
    return size;
  }

  /** Estimates the heap that the added entries take. */
  public long bytes() {
    return bytes;
  }

  public Object get(int code) {
    return PackedPage.valueOf(entries[code]);
  }

  /** Returns the code of a value. Equal ones may get several. */
  public int add(Object value, Reservation memory) {
    return add(value, 0, memory);
  }

  /**
   * Does the same for an entry of another, without reading it if that knows its entries to be
   * short.
   */
  int copy(Dictionary from, int code, Reservation memory) {
    return add(from.entries[code], from.longest <= MAX_SHORT_BYTES ? from.meanBytes() : 0, memory);
  }

  private long meanBytes() {
    return (long) ((double) bytes / size);
  }

  /** Its bytes are 0 if they are not known. */
  private int add(Object entry, long knownBytes, Reservation memory) {
    if (size < (hasRepeats ? MAX_DEDUPLICATED : MAX_WITHOUT_REPEATS)) {
      codes = codes != null ? codes : new HashMap<>();
      Integer known = codes.putIfAbsent(entry, size);
      if (known != null) {
        hasRepeats = true;
        return known;
      }
    }
    long more = knownBytes > 0 ? knownBytes : PackedPage.bytesOf(entry);
    longest = Math.max(longest, more);
    memory.add(more);
    bytes += more;
    if (size == entries.length) {
      entries = Arrays.copyOf(entries, Math.max(4, 2 * size));
    }
    entries[size] = entry;
    return size++;
  }

  /** Returns an entry as it is, without reading a long value. */
  public Object entry(int code) {
    return entries[code];
  }
}
