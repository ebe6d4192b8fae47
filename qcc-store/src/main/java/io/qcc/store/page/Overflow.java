package io.qcc.store.page;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Bounds a page of objects in bytes, by moving the long values of its dictionary to <i>overflow
 * pages</i>. Confined to the thread that packs the page.
 *
 * <p>An overflow page is an immutable page that has only a dictionary. It is stored, read and
 * evicted by itself, so a look-up costs about its own value. All versions of a page share those
 * that they have in common, so a write to one value copies none of the others.
 *
 * <p>Long values stay where they are until they would fill an overflow page. One that has lost half
 * of that to updates and deletions gives the rest back, so garbage is bounded too.
 */
final class Overflow {
  /** A value that takes more heap than this is long. That is a string of over 64 characters. */
  private static final int LONG_VALUE_BYTES = 176;

  /** An overflow page has at least this much, and less than twice that unless it has one value. */
  private static final int PAGE_BYTES = 64 << 10;

  private final Pager pager;
  private final Object[] dictionary;

  /** The codes of the long values that wait for an overflow page, and their bytes. */
  private final List<Integer> waiting = new ArrayList<>();

  private long waitingBytes;

  /** Takes a dictionary that nobody else sees yet, and that may still be being filled. */
  Overflow(Pager pager, Object[] dictionary) {
    this.pager = pager;
    this.dictionary = dictionary;
  }

  /** Bounds a dictionary in place, and returns the overflow pages that it then refers to. */
  static Page[] bound(Object[] dictionary, Pager pager) {
    Map<Page, Integer> liveBytes = new HashMap<>();
    for (Object entry : dictionary) {
      if (entry instanceof OverflowRef ref) {
        liveBytes.put(ref.page, liveBytes.getOrDefault(ref.page, 0) + ref.valueBytes);
      }
    }
    Overflow overflow = new Overflow(pager, dictionary);
    for (int code = 0; code < dictionary.length; code++) {
      if (dictionary[code] instanceof OverflowRef ref
          && liveBytes.getOrDefault(ref.page, 0) < PAGE_BYTES / 2) {
        dictionary[code] = ref.value();
      }
      overflow.offer(code);
    }
    return overflow.pages();
  }

  /** Moves the value with this code if it is long, either now or together with later ones. */
  void offer(int code) {
    long bytes = PackedPage.bytesOf(dictionary[code]);
    if (bytes >= PAGE_BYTES) {
      move(List.of(code));
    } else if (bytes > LONG_VALUE_BYTES) {
      waiting.add(code);
      waitingBytes += bytes;
      if (waitingBytes >= PAGE_BYTES) {
        move(waiting);
        waiting.clear();
        waitingBytes = 0;
      }
    }
  }

  /** Returns the overflow pages that the dictionary refers to. */
  Page[] pages() {
    Set<Page> pages = new LinkedHashSet<>();
    for (Object entry : dictionary) {
      if (entry instanceof OverflowRef ref) {
        pages.add(ref.page);
      }
    }
    return pages.toArray(Page.NONE);
  }

  private void move(List<Integer> codes) {
    Object[] values = new Object[codes.size()];
    Arrays.setAll(values, index -> dictionary[codes.get(index)]);
    PackedPage content = PackedPage.ofOverflow(values);
    Page page = pager.newPage(content);
    for (int index = 0; index < values.length; index++) {
      dictionary[codes.get(index)] =
          new OverflowRef(page, index, (int) PackedPage.bytesOf(values[index]));
    }
    pager.overdraft.add(page, content.bytes());
  }
}
