package io.qcc.store.disk;

import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Passes everything to another disk, and keeps the sizes of the files that it has opened. So they
 * can be told without a system call, which would hang with the disk, and also after closing.
 */
public final class MeteredDisk implements Disk {
  private final Disk disk;
  private final Map<String, Size> sizes = new ConcurrentHashMap<>();

  public MeteredDisk(Disk disk) {
    this.disk = disk;
  }

  /** Returns the sum of the files' sizes. It takes no lock. */
  public long totalBytes() {
    return sizes.values().stream().mapToLong(size -> size.bytes).sum();
  }

  @Override
  public String pathOf(String name) {
    return disk.pathOf(name);
  }

  @Override
  public boolean isWritable() {
    return disk.isWritable();
  }

  @Override
  public Set<String> list() throws IOException {
    return disk.list();
  }

  @Override
  public Disk.File open(String name) throws IOException {
    Disk.File file = disk.open(name);
    try {
      Size size = sizes.computeIfAbsent(name, unused -> new Size());
      size.raiseTo(file.size());
      return new MeteredFile(file, size);
    } catch (IOException | RuntimeException | Error e) {
      try (file) {
        throw e;
      }
    }
  }

  @Override
  public void rename(String from, String to) throws IOException {
    disk.rename(from, to);
    Size moved = sizes.remove(from);
    sizes.put(to, moved == null ? new Size() : moved);
  }

  @Override
  public void delete(String name) throws IOException {
    disk.delete(name);
    sizes.remove(name);
  }

  @Override
  public void flush() throws IOException {
    disk.flush();
  }

  @Override
  public void close() throws IOException {
    disk.close();
  }

  /** One file's size, which all its open instances share. Changing it needs no heap. */
  private static final class Size {
    /** Written under this object's lock. */
    volatile long bytes;

    synchronized void raiseTo(long end) {
      if (end > bytes) {
        bytes = end;
      }
    }

    synchronized void set(long end) {
      bytes = end;
    }
  }

  private record MeteredFile(Disk.File file, Size known) implements Disk.File {
    @Override
    public long size() throws IOException {
      return file.size();
    }

    @Override
    public byte[] read(long offset, int length) throws IOException {
      return file.read(offset, length);
    }

    @Override
    public void write(long offset, byte[] bytes, int length) throws IOException {
      file.write(offset, bytes, length);
      known.raiseTo(offset + length);
    }

    @Override
    public void truncate(long size) throws IOException {
      file.truncate(size);
      known.set(size);
    }

    @Override
    public void flush() throws IOException {
      file.flush();
    }

    @Override
    public void flushData() throws IOException {
      file.flushData();
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
