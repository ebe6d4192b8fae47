package io.qcc.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;

/**
 * The file of pages, for checkpoints and for eviction alike. No page is ever overwritten, and the
 * space of one that a checkpoint names is reused only after a later checkpoint is durable.
 */
public final class PageFile implements Closeable {
  public static final String NAME = "qcc.pages";

  private final Disk disk;
  private final Disk.File file;
  private final boolean writable;

  // Guarded by this.
  private FreeSpace space = new FreeSpace(List.of());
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
  }

  /** Whether pages may be added. */
  public boolean isWritable() {
    return writable;
  }

  public Extent write(Encoder page) throws IOException {
    long offset;
    synchronized (this) {
      offset = space.allocate(page.size());
    }
    file.write(offset, page.array(), page.size());
    return new Extent(offset, page.size(), Encoder.checksum(page.array(), 0, page.size()));
  }

  public <T> T read(Extent extent, Function<Decoder, T> reader) throws IOException {
    byte[] bytes = file.read(extent.offset(), extent.length());
    if (Encoder.checksum(bytes, 0, bytes.length) != extent.checksum()) {
      throw disk.damage(NAME, extent.offset(), "a page fails its checksum");
    }
    return Decoder.read(bytes, reader, what -> disk.damage(NAME, extent.offset(), what));
  }

  /**
   * Frees a page's extent. If a checkpoint has named it, it is held back until a later one is
   * durable.
   */
  public synchronized void free(Extent extent, boolean checkpointed) {
    if (checkpointed) {
      pendingFree.add(extent);
    } else {
      space.free(extent);
    }
  }

  /**
   * Takes the freed extents that were held back. No checkpoint that starts after this call can name
   * them.
   */
  public synchronized List<Extent> takePendingFree() {
    List<Extent> taken = pendingFree;
    pendingFree = new ArrayList<>();
    return taken;
  }

  /**
   * Frees the extents from {@link #takePendingFree}, and shortens the file if it can. Call it when
   * a checkpoint that started after they were taken is durable.
   */
  public synchronized void reuse(List<Extent> extents) throws IOException {
    extents.forEach(space::free);
    if (file.size() > space.end()) {
      file.truncate(space.end());
    }
  }

  public void flush() throws IOException {
    file.flush();
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
