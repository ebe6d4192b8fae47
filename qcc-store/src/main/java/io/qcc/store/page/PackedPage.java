package io.qcc.store.page;

import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * A page's cells in as few whole bytes as their range needs. Immutable.
 *
 * <p>Each cell is stored as a <i>code</i>: its distance from the least cell, or all ones for NULL.
 * A page of objects has a dictionary of its own, and each of its cells is an index into that
 * dictionary. So a string lives exactly as long as a page holds it. A short one is evicted with
 * that page, and a long one may lie in an {@linkplain Overflow overflow page}.
 */
public final class PackedPage {
  public static final PackedPage NULLS =
      new PackedPage(Long.MAX_VALUE, Long.MIN_VALUE, true, null, Page.NONE);

  static final VarHandle SHORTS = view(short[].class);
  static final VarHandle INTS = view(int[].class);
  static final VarHandle LONGS = view(long[].class);

  /**
   * The least cell that is not NULL. With {@link #max}, the greatest, it is the page's zone map. If
   * all cells are NULL, the least is above the greatest.
   */
  public final long min;

  public final long max;
  public final boolean hasNull;

  /**
   * The entries of a page of objects, which its cells index, or null for other pages. Each is a
   * value or an {@link OverflowRef}. A long value may have several entries.
   */
  final Object @Nullable [] dictionary;

  /** The overflow pages that the dictionary refers to. */
  final Page[] overflow;

  /** The bytes of each code. It is 0 if all cells are equal. */
  final int width;

  final byte[] codes;

  /** Makes a page whose codes are still to be put. */
  PackedPage(long min, long max, boolean hasNull, Object @Nullable [] dictionary, Page[] overflow) {
    this.overflow = overflow;
    this.min = min;
    this.max = max;
    this.hasNull = hasNull;
    this.dictionary = dictionary;
    this.width = min > max || (min == max && !hasNull) ? 0 : widthOf(max - min);
    // The spare bytes let a filter read a whole int at any code, whatever the width.
    this.codes = new byte[width * Page.CELLS + Integer.BYTES];
  }

  static PackedPage of(long[] cells) {
    return of(cells, null, Page.NONE);
  }

  static PackedPage of(@Nullable Object[] objects, Pager pager) {
    DictionaryBuilder known = new DictionaryBuilder();
    long[] cells = new long[Page.CELLS];
    for (int i = 0; i < Page.CELLS; i++) {
      Object value = objects[i];
      cells[i] = value == null ? Cells.NULL : known.codeOf(value);
    }
    Object[] dictionary = known.toArray();
    return of(cells, dictionary, Overflow.bound(dictionary, pager));
  }

  static PackedPage ofOverflow(Object[] values) {
    return new PackedPage(Long.MAX_VALUE, Long.MIN_VALUE, true, values, Page.NONE);
  }

  private static PackedPage of(long[] cells, Object @Nullable [] dictionary, Page[] overflow) {
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    boolean hasNull = false;
    for (long cell : cells) {
      if (cell == Cells.NULL) {
        hasNull = true;
      } else {
        min = Math.min(min, cell);
        max = Math.max(max, cell);
      }
    }
    PackedPage packed = new PackedPage(min, max, hasNull, dictionary, overflow);
    for (int i = 0; packed.width > 0 && i < Page.CELLS; i++) {
      packed.put(i, cells[i] == Cells.NULL ? -1 : cells[i] - min);
    }
    return packed;
  }

  /** Returns a cell. In a page of objects, that is an index into the dictionary. */
  public long cell(int offset) {
    long code =
        switch (width) {
          case 0 -> hasNull ? -1 : 0;
          case 1 -> codes[offset] & 0xffL;
          case 2 -> (short) SHORTS.get(codes, offset * 2) & 0xffffL;
          case 4 -> (int) INTS.get(codes, offset * 4) & 0xffffffffL;
          default -> (long) LONGS.get(codes, offset * 8);
        };
    return code == nullCode() ? Cells.NULL : min + code;
  }

  /** Returns a value. To read a long one, the caller must still be keeping the page. */
  public @Nullable Object object(int offset) {
    return OverflowRef.resolve(entry(offset));
  }

  @Nullable Object entry(int offset) {
    long code = cell(offset);
    return code == Cells.NULL || dictionary == null ? null : dictionary[(int) code];
  }

  /**
   * Reads the cells at the first {@code count} offsets. Each width has a loop of its own, so that
   * the width is not tested for each cell.
   */
  public void gather(int[] offsets, int count, long[] out) {
    long base = min;
    byte[] bytes = codes;
    if (width == 1) {
      for (int i = 0; i < count; i++) {
        out[i] = base + (bytes[offsets[i]] & 0xffL);
      }
    } else if (width == 2) {
      for (int i = 0; i < count; i++) {
        out[i] = base + ((short) SHORTS.get(bytes, offsets[i] * 2) & 0xffffL);
      }
    } else if (width == 4) {
      for (int i = 0; i < count; i++) {
        out[i] = base + ((int) INTS.get(bytes, offsets[i] * 4) & 0xffffffffL);
      }
    } else {
      for (int i = 0; i < count; i++) {
        out[i] = cell(offsets[i]);
      }
      return;
    }
    for (int i = 0; hasNull && i < count; i++) {
      out[i] = out[i] - base == nullCode() ? Cells.NULL : out[i];
    }
  }

  /** Estimates the bytes of heap that this page takes. */
  long bytes() {
    long bytes = 64L + codes.length;
    for (int code = 0; dictionary != null && code < dictionary.length; code++) {
      bytes += bytesOf(dictionary[code]);
    }
    return bytes;
  }

  /** Returns the entries of its dictionary, which must not be changed, or null if it has none. */
  public Object @Nullable [] entries() {
    return dictionary;
  }

  /**
   * Returns the value of an entry. To read a long one, the caller must still be keeping the page.
   */
  public static Object valueOf(Object entry) {
    return entry instanceof OverflowRef ref ? ref.value() : entry;
  }

  /** Estimates the bytes of heap that an entry takes. */
  public static long bytesOf(Object entry) {
    return entry instanceof OverflowRef ? OverflowRef.HEAP_BYTES : ObjectCodec.heapBytes(entry);
  }

  long nullCode() {
    return -1L >>> (-Byte.SIZE * width);
  }

  void put(int offset, long code) {
    switch (width) {
      case 1 -> codes[offset] = (byte) code;
      case 2 -> SHORTS.set(codes, offset * 2, (short) code);
      case 4 -> INTS.set(codes, offset * 4, (int) code);
      default -> LONGS.set(codes, offset * 8, code);
    }
  }

  /** Returns the bytes of a code for an unsigned range, with the highest code left for NULL. */
  private static int widthOf(long range) {
    if (range < 0 || range >= 0xffffffffL) {
      return 8;
    }
    return range < 0xff ? 1 : range < 0xffff ? 2 : 4;
  }

  private static VarHandle view(Class<?> array) {
    return MethodHandles.byteArrayViewVarHandle(array, ByteOrder.LITTLE_ENDIAN);
  }
}
