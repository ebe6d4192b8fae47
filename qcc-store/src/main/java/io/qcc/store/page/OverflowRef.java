package io.qcc.store.page;

import org.jspecify.annotations.Nullable;

/**
 * Stands, among a page's objects, for a long value that lies in an overflow page. Immutable, and
 * equal only to itself, so that packing a page never reads the value.
 */
final class OverflowRef {
  static final int HEAP_BYTES = 32;

  final Page page;

  /** The value's index in that page's dictionary. */
  final int index;

  /** The heap that the value takes once it is read. */
  final int valueBytes;

  OverflowRef(Page page, int index, int valueBytes) {
    this.page = page;
    this.index = index;
    this.valueBytes = valueBytes;
  }

  /** Returns the value that an entry of a page is, or stands for. */
  static @Nullable Object resolve(@Nullable Object entry) {
    return entry instanceof OverflowRef ref ? ref.value() : entry;
  }

  Object value() {
    return page.overflowValue(index);
  }
}
