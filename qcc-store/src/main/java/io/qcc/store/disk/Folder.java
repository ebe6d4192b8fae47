package io.qcc.store.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real folder, locked against every other opener. */
public final class Folder implements Disk {
  private static final String LOCK = "qcc.lock";

  /**
   * Closing any descriptor of a file drops the process's lock, so a second must never be opened.
   */
  private static final Set<Object> OPEN_HERE = ConcurrentHashMap.newKeySet();

  /** Descriptors of lock files that another class loader holds, kept open for the same reason. */
  private static final List<RandomAccessFile> STRANDED = new CopyOnWriteArrayList<>();

  private final Path path;
  private final Object identity;
  private final RandomAccessFile lock;

  private Folder(Path path, Object identity, RandomAccessFile lock) {
    this.path = path;
    this.identity = identity;
    this.lock = lock;
  }

  /** Makes the folder if it is missing. */
  public static Folder lock(Path path) throws IOException {
    if (Files.exists(path) && !Files.isDirectory(path)) {
      throw new IOException(path + " is a file, and a store is a folder");
    }
    create(path.toAbsolutePath());
    Object identity =
        Objects.requireNonNullElse(
            Files.readAttributes(path, BasicFileAttributes.class).fileKey(), path.toRealPath());
    if (!OPEN_HERE.add(identity)) {
      throw inUse(path);
    }
    try {
      return new Folder(path, identity, lockFile(path));
    } catch (IOException | RuntimeException e) {
      OPEN_HERE.remove(identity);
      throw e;
    }
  }

  @Override
  public String pathOf(String name) {
    return path.resolve(name).toString();
  }

  @Override
  public Set<String> list() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.map(file -> file.getFileName().toString()).collect(Collectors.toSet());
    }
  }

  @Override
  public Disk.File open(String name) throws IOException {
    return new Opened(new RandomAccessFile(pathOf(name), "rw"));
  }

  @Override
  public void rename(String from, String to) throws IOException {
    Files.move(path.resolve(from), path.resolve(to), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void delete(String name) throws IOException {
    Files.deleteIfExists(path.resolve(name));
  }

  @Override
  public void flush() throws IOException {
    flush(path);
  }

  @Override
  public void close() throws IOException {
    lock.close();
    OPEN_HERE.remove(identity);
  }

  /** Unlike a FileChannel, the asynchronous one flushes on any thread, interrupted or not. */
  private static void flush(Path folder) throws IOException {
    // Windows cannot open a folder, and journals its entries by itself.
    if (!System.getProperty("os.name").startsWith("Windows")) {
      try (AsynchronousFileChannel channel =
          AsynchronousFileChannel.open(folder, StandardOpenOption.READ)) {
        channel.force(true);
      }
    }
  }

  private static void create(Path folder) throws IOException {
    Path parent = folder.getParent();
    if (parent != null && !Files.isDirectory(folder)) {
      create(parent);
      try {
        Files.createDirectories(folder);
      } catch (FileSystemException e) {
        throw new IOException("The folder " + folder + " cannot be made", e);
      }
      flush(parent);
    }
  }

  private static RandomAccessFile lockFile(Path path) throws IOException {
    RandomAccessFile file = new RandomAccessFile(path.resolve(LOCK).toFile(), "rw");
    try {
      if (file.getChannel().tryLock() != null) {
        return file;
      }
      file.close();
    } catch (OverlappingFileLockException e) {
      STRANDED.add(file);
    }
    throw inUse(path);
  }

  private static IOException inUse(Path path) {
    return new IOException("The store " + path + " is in use: only one may open it at a time");
  }

  /** Not a channel, which an interrupt of any of its users would close. */
  private record Opened(RandomAccessFile file) implements Disk.File {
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
      file.getFD().sync();
    }

    @Override
    public void close() throws IOException {
      file.close();
    }
  }
}
