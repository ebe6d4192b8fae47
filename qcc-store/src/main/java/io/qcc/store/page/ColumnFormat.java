package io.qcc.store.page;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.disk.Extent;
import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes, for a checkpoint, where the pages of a column lie. */
public final class ColumnFormat {
  private ColumnFormat() {}

  /** Puts a page in a page file, or finds it there. */
  public interface Placer {
    Page.Stored place(Page page) throws IOException;
  }

  public static void write(ColumnPages column, Encoder out, Placer placer) throws IOException {
    out.number(column.pageCount());
    for (int number = 0; number < column.pageCount(); number++) {
      Page page = column.page(number);
      out.flag(page != null);
      if (page != null) {
        // Placing a page packs it, which settles its overflow pages.
        Page.Stored stored = placer.place(page);
        writeExtent(stored.extent(), out);
        Page[] overflow = page.overflow();
        out.number(stored.min()).number(stored.max()).number(overflow.length);
        for (Page each : overflow) {
          writeExtent(placer.place(each).extent(), out);
        }
      }
    }
  }

  /** Returns a column's pages without reading them, and passes their extents to {@code extents}. */
  public static @Nullable Page[] read(Decoder in, Pager pager, Consumer<Extent> extents) {
    @Nullable Page[] pages = new Page[in.count()];
    for (int number = 0; number < pages.length; number++) {
      if (in.flag()) {
        Page page =
            new Page(pager, new Page.Stored(readExtent(in, extents), in.number(), in.number()));
        int count = in.below(Page.CELLS + 1);
        Page[] overflow = count == 0 ? Page.NONE : new Page[count];
        for (int i = 0; i < count; i++) {
          overflow[i] =
              new Page(
                  pager, new Page.Stored(readExtent(in, extents), Long.MAX_VALUE, Long.MIN_VALUE));
        }
        page.hold(overflow);
        pages[number] = page;
      }
    }
    return pages;
  }

  private static void writeExtent(Extent extent, Encoder out) {
    out.number(extent.offset()).number(extent.length()).number(extent.checksum());
  }

  private static Extent readExtent(Decoder in, Consumer<Extent> extents) {
    Extent extent = new Extent(in.number(), in.below(Integer.MAX_VALUE), (int) in.number());
    Decoder.require(extent.offset() > 0 && extent.offset() < 1L << 60);
    extents.accept(extent);
    return extent;
  }
}
