package io.qcc.store.disk;

/** Where a page lies in the page file, and what its checksum must be. */
public record Extent(long offset, int length, int checksum) {
  /** Extents start on sectors, so that a torn write of one cannot reach another. */
  static final int SECTOR = 512;

  long end() {
    return offset + roundedUp(length);
  }

  static long roundedUp(int length) {
    return (length + SECTOR - 1L) / SECTOR * SECTOR;
  }
}
