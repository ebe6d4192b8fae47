package io.qcc.store;

import io.qcc.store.disk.Disk;
import java.io.IOException;
import java.util.Set;

/** Passes everything to another disk, for a test to override a part of it. */
class HookedDisk implements Disk {
  private final Disk disk;

  HookedDisk(Disk disk) {
    this.disk = disk;
  }

  /** Runs after a file has been flushed. */
  void onFileFlushed() throws IOException {}

  @Override
  public String pathOf(String name) {
    return disk.pathOf(name);
  }

  @Override
  public Set<String> list() throws IOException {
    return disk.list();
  }

  @Override
  public Disk.File open(String name) throws IOException {
    return new HookedFile(disk.open(name));
  }

  @Override
  public void rename(String from, String to) throws IOException {
    disk.rename(from, to);
  }

  @Override
  public void delete(String name) throws IOException {
    disk.delete(name);
  }

  @Override
  public void flush() throws IOException {
    disk.flush();
  }

  @Override
  public void close() throws IOException {
    disk.close();
  }

  private final class HookedFile implements Disk.File {
    private final Disk.File file;

    HookedFile(Disk.File file) {
      this.file = file;
    }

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
    }

    @Override
    public void truncate(long size) throws IOException {
      file.truncate(size);
    }

    @Override
    public void flush() throws IOException {
      file.flush();
      onFileFlushed();
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
