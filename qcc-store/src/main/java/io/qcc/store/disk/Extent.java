package io.qcc.store.disk;

/** Where a page lies in the page file, and what its checksum must be. */
public record Extent(long offset, int length, int checksum) {
  /** Extents start on multiples of this, so that no gap is too small to be of use. */
  static final int ALIGNMENT = 64;

  long end() {
    return offset + roundedUp(length);
  }

  static long roundedUp(int length) {
    return (length + ALIGNMENT - 1L) / ALIGNMENT * ALIGNMENT;
  }
}
