package io.qcc.store.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/**
 * A real file. It uses no {@code FileChannel}, which an interrupt of any of its users would close.
 *
 * <p>It flushes through an asynchronous channel, whose {@code force} runs on the calling thread and
 * ignores interrupts. {@code FileDescriptor.sync} would not do: on macOS that is a plain {@code
 * fsync}, which leaves the data in the drive's cache, while {@code force} is {@code F_FULLFSYNC}.
 */
final class OpenFile implements Disk.File {
  /**
   * Guarded by this. Closing takes the lock too, or else a write in progress could go to another
   * file that has been given the same descriptor.
   */
  private final RandomAccessFile file;

  /**
   * The channel that flushes, or null if the file is read-only. It is opened before any write, so
   * that the system reports the errors of all writes to it.
   */
  private final @Nullable AsynchronousFileChannel flusher;

  OpenFile(Path path, boolean writable) throws IOException {
    file = new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    try {
      flusher = writable ? AsynchronousFileChannel.open(path, StandardOpenOption.WRITE) : null;
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }

  @Override
  public synchronized long size() throws IOException {
    return file.length();
  }

  @Override
  public synchronized byte[] read(long offset, int length) throws IOException {
    byte[] bytes = new byte[(int) Math.max(0, Math.min(length, file.length() - offset))];
    file.seek(offset);
    file.readFully(bytes);
    return bytes;
  }

  @Override
  public synchronized void write(long offset, byte[] bytes, int length) throws IOException {
    file.seek(offset);
    file.write(bytes, 0, length);
  }

  @Override
  public synchronized void truncate(long size) throws IOException {
    file.setLength(size);
  }

  @Override
  public void flush() throws IOException {
    if (flusher != null) {
      flusher.force(true);
    }
  }

  @Override
  public void flushData() throws IOException {
    if (flusher != null) {
      flusher.force(false);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    try (file) {
      if (flusher != null) {
        flusher.close();
      }
    }
  }
}
