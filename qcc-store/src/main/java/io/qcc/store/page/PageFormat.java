package io.qcc.store.page;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Encodes and decodes a page for the page file. A migration leaves pages where they are, so each
 * format may only add to what the one before it could say.
 */
final class PageFormat {
  // What a page says of its NULLs. A sparse page has so many that it lists its other cells.
  private static final int NO_NULLS = 0;
  private static final int SOME_NULLS = 1;
  private static final int SPARSE = 2;

  private static final int MAX_SPARSE_CELLS = Page.CELLS / 4;

  /** Stands in the place of a codec's tag, before a reference to an overflow page. */
  private static final int OVERFLOW_TAG = -1;

  private PageFormat() {}

  /**
   * What comes before a page's dictionary.
   *
   * @param entries the length of the dictionary, or -1 if there is none
   */
  record Preamble(long min, long max, int nulls, int entries) {
    static Preamble read(Decoder in) {
      return new Preamble(
          in.number(),
          in.number(),
          in.below(SPARSE + 1),
          in.flag() ? in.below(Page.CELLS + 1) : -1);
    }
  }

  static Encoder write(PackedPage page) {
    int present = page.hasNull && page.width > 0 ? countPresent(page) : Page.CELLS;
    int nulls = present <= MAX_SPARSE_CELLS ? SPARSE : page.hasNull ? SOME_NULLS : NO_NULLS;
    Encoder out = new Encoder().number(page.min).number(page.max).number(nulls);
    out.flag(page.dictionary != null);
    if (page.dictionary != null) {
      writeDictionary(page.dictionary, page.overflow, out);
    }
    if (nulls == SPARSE) {
      writeSparse(page, out.number(present));
    } else {
      out.room(page.codes.length).put(page.codes, 0, page.width * Page.CELLS);
    }
    return out;
  }

  /** Reads a page whose references are to the given overflow pages. */
  static PackedPage read(Decoder in, Page[] overflow) {
    Preamble preamble = Preamble.read(in);
    Object[] dictionary = preamble.entries < 0 ? null : new Object[preamble.entries];
    if (dictionary != null) {
      Arrays.setAll(dictionary, code -> readEntry(in, overflow));
    }
    return readCells(in, preamble, dictionary, overflow);
  }

  static Object readEntry(Decoder in, Page[] overflow) {
    long tag = in.number();
    return tag == OVERFLOW_TAG
        ? new OverflowRef(
            overflow[in.below(overflow.length)], in.below(Page.CELLS), in.below(Integer.MAX_VALUE))
        : in.object(ObjectCodec.ofTag(tag));
  }

  static PackedPage readCells(
      Decoder in, Preamble preamble, Object @Nullable [] dictionary, Page[] overflow) {
    long min = preamble.min;
    long max = preamble.max;
    Decoder.require(dictionary == null || min > max || (min == 0 && max == dictionary.length - 1));
    PackedPage page = new PackedPage(min, max, preamble.nulls != NO_NULLS, dictionary, overflow);
    if (preamble.nulls == SPARSE) {
      readSparse(in, page);
    } else {
      in.raw().get(page.codes, 0, page.width * Page.CELLS);
    }
    for (int offset = 0; dictionary != null && offset < Page.CELLS; offset++) {
      long code = page.cell(offset);
      Decoder.require(code == Cells.NULL || (code >= 0 && code < dictionary.length));
    }
    return page;
  }

  private static void writeDictionary(Object[] dictionary, Page[] overflow, Encoder out) {
    Map<Page, Integer> numbers = new HashMap<>();
    for (Page page : overflow) {
      numbers.put(page, numbers.size());
    }
    out.number(dictionary.length);
    for (Object entry : dictionary) {
      if (entry instanceof OverflowRef ref) {
        out.number(OVERFLOW_TAG).number(Objects.requireNonNull(numbers.get(ref.page)));
        out.number(ref.index).number(ref.valueBytes);
      } else {
        out.number(ObjectCodec.of(entry).tag).object(entry);
      }
    }
  }

  private static int countPresent(PackedPage page) {
    int count = 0;
    for (int offset = 0; offset < Page.CELLS; offset++) {
      count += page.cell(offset) == Cells.NULL ? 0 : 1;
    }
    return count;
  }

  private static void writeSparse(PackedPage page, Encoder out) {
    for (int offset = 0, next = 0; offset < Page.CELLS; offset++) {
      long cell = page.cell(offset);
      if (cell != Cells.NULL) {
        out.number(offset - next).number(cell - page.min);
        next = offset + 1;
      }
    }
  }

  private static void readSparse(Decoder in, PackedPage page) {
    Decoder.require(page.width > 0);
    Arrays.fill(page.codes, 0, page.width * Page.CELLS, (byte) -1);
    for (int left = in.count(), next = 0; left > 0; left--) {
      int offset = next + in.below(Page.CELLS - next);
      page.put(offset, in.number());
      next = offset + 1;
    }
  }
}
