package io.qcc.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The file of pages, for checkpoints and for eviction alike. Thread-safe.
 *
 * <p>No page is ever overwritten, and an extent is not reused while a checkpoint that a crash could
 * leave behind names it. That is the durable one, and also the next from just before it is written.
 */
public final class PageFile implements Closeable {
  public static final String NAME = "qcc.pages";

  /** Gaps are worth closing once they make up this much, and an eighth of the file. */
  private static final long LEAST_WASTE_BYTES = 64 << 10;

  private static final int VERIFY_BYTES = 1 << 20;

  private final Disk disk;
  private final Disk.File file;
  private final boolean writable;

  // These are guarded by this. The arrays are the sorted offsets that the two checkpoints name.
  private FreeSpace space = new FreeSpace(List.of());
  private long[] namedByDurable = {};
  private long[] namedByNext = {};
  private List<Extent> pendingFree = new ArrayList<>();

  public PageFile(Disk disk, long storeId) throws IOException {
    this.disk = disk;
    this.writable = disk.isWritable();
    this.file = Header.open(disk, NAME, storeId).file();
  }

  public static PageFile create(Disk disk, long storeId) throws IOException {
    disk.publish(NAME, Header.of(storeId));
    return new PageFile(disk, storeId);
  }

  /**
   * Marks the extents that the checkpoint names as used, and all else as free. Call it before the
   * first write.
   */
  public synchronized void reserve(Collection<Extent> used) throws IOException {
    long size = file.size();
    if (used.stream().anyMatch(extent -> extent.offset() + extent.length() > size)) {
      throw disk.damage(NAME, size, "it ends too early");
    }
    space = new FreeSpace(used);
    namedByDurable = offsetsOf(used);
  }

  /** Whether pages may be added. */
  public boolean isWritable() {
    return writable;
  }

  /** Adds a page. If that fails, no other page is harmed, and it may be tried again. */
  public Extent write(Encoder page) throws IOException {
    long offset;
    synchronized (this) {
      offset = space.allocate(page.size());
    }
    Extent extent = new Extent(offset, page.size(), Encoder.checksum(page.array(), 0, page.size()));
    try {
      file.write(offset, page.array(), page.size());
    } catch (IOException e) {
      free(extent);
      throw e;
    }
    return extent;
  }

  public <T> T read(Extent extent, Function<Decoder, T> reader) throws IOException {
    return decode(readWhole(extent), extent, reader);
  }

  /** Checks the checksum of a page that may be too large to read at once. */
  public void verify(Extent extent) throws IOException {
    CRC32C crc = new CRC32C();
    for (long done = 0; done < extent.length(); done += VERIFY_BYTES) {
      int length = (int) Math.min(VERIFY_BYTES, extent.length() - done);
      crc.update(file.read(extent.offset() + done, length));
    }
    requireChecksum(extent, (int) crc.getValue());
  }

  /** Reads at most so many bytes from within a page that has been {@linkplain #verify verified}. */
  public <T extends @Nullable Object> T readPart(
      Extent extent, int from, int length, Function<Decoder, T> reader) throws IOException {
    byte[] bytes = file.read(extent.offset() + from, Math.min(length, extent.length() - from));
    return decode(bytes, extent, reader);
  }

  /** Frees a page's extent. If a checkpoint names it, it is held back until none does. */
  public synchronized void free(Extent extent) {
    if (Arrays.binarySearch(namedByDurable, extent.offset()) >= 0
        || Arrays.binarySearch(namedByNext, extent.offset()) >= 0) {
      pendingFree.add(extent);
    } else {
      space.free(extent);
    }
  }

  /** Makes the pages durable, for a checkpoint that is about to name these extents. */
  public void beforeCheckpoint(Collection<Extent> named) throws IOException {
    long[] offsets = offsetsOf(named);
    synchronized (this) {
      namedByNext = offsets;
    }
    file.flush();
  }

  /** Frees what only the previous checkpoint named. Call it once the next one is durable. */
  public synchronized void afterCheckpoint() throws IOException {
    namedByDurable = namedByNext;
    List<Extent> heldBack = pendingFree;
    pendingFree = new ArrayList<>();
    heldBack.forEach(this::free);
    trim();
  }

  /** Cuts off the free space at the end of the file. */
  public synchronized void trim() throws IOException {
    if (file.size() > space.end()) {
      file.truncate(space.end());
    }
  }

  /** Returns the offset that all extents are below. */
  public synchronized long end() {
    return space.end();
  }

  /** Whether enough of the file lies unused between its pages to be worth moving some. */
  public synchronized boolean isWasteful() {
    return space.gapBytes() > Math.max(LEAST_WASTE_BYTES, space.end() / 8);
  }

  /**
   * Returns the offset below which all pages would fit, with some room to spare. From now on the
   * gaps below it are filled first.
   */
  public synchronized long aimAtEnd() {
    long used = space.end() - space.gapBytes();
    long target = used + used / 32;
    space.preferBelow(target);
    return target;
  }

  /** Copies a page to a gap before it. Returns the copy's extent, or null if it found no gap. */
  public @Nullable Extent copyDown(Extent extent) throws IOException {
    long offset;
    synchronized (this) {
      offset = space.allocateBelow(extent.length(), extent.offset());
    }
    if (offset < 0) {
      return null;
    }
    file.write(offset, readWhole(extent), extent.length());
    return new Extent(offset, extent.length(), extent.checksum());
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private byte[] readWhole(Extent extent) throws IOException {
    byte[] bytes = file.read(extent.offset(), extent.length());
    requireChecksum(extent, Encoder.checksum(bytes, 0, bytes.length));
    return bytes;
  }

  private void requireChecksum(Extent extent, int checksum) throws IOException {
    if (checksum != extent.checksum()) {
      throw disk.damage(NAME, extent.offset(), "a page fails its checksum");
    }
  }

  private <T extends @Nullable Object> T decode(
      byte[] bytes, Extent extent, Function<Decoder, T> reader) throws IOException {
    return Decoder.read(bytes, reader, what -> disk.damage(NAME, extent.offset(), what));
  }

  private static long[] offsetsOf(Collection<Extent> extents) {
    return extents.stream().mapToLong(Extent::offset).sorted().toArray();
  }
}
