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
import org.jspecify.annotations.Nullable;

/**
 * A folder of the file system, locked against other openers. A writer shares it with nobody, and a
 * reader only with readers in other processes.
 */
public final class Folder implements Disk {
  public static final String LOCK = "qcc.lock";

  private static final String THIS_PROCESS =
      "this process has it open already, and its threads can share that Store";

  /**
   * The folders that are locked here. Closing any descriptor of a file drops the process's lock on
   * it, so a lock file must never be opened a second time.
   */
  private static final Set<Object> OPEN_HERE = ConcurrentHashMap.newKeySet();

  /**
   * Descriptors of lock files that a copy of this class in another class loader had locked. They
   * stay open, because closing one would drop that lock.
   */
  private static final List<RandomAccessFile> STRANDED = new CopyOnWriteArrayList<>();

  private final Path path;
  private final Object identity;
  private final boolean writable;

  /** The open lock file, or null if the folder has none and is read-only. */
  private final @Nullable RandomAccessFile lock;

  private Folder(Path path, Object identity, boolean writable, @Nullable RandomAccessFile lock) {
    this.writable = writable;
    this.path = path;
    this.identity = identity;
    this.lock = lock;
  }

  /** Locks a folder for writing, and creates it if it is missing. */
  public static Folder lock(Path path) throws IOException {
    if (Files.exists(path) && !Files.isDirectory(path)) {
      throw new IOException(path + " is a file, and a store is a folder");
    }
    create(path.toAbsolutePath());
    if (!canWrite(path)) {
      throw new IOException(
          "The folder " + path + " or a file of its store is read-only, so it can only be queried");
    }
    return lock(path, true);
  }

  /** Locks a folder whose files will only be read. It need not be writable. */
  public static Folder lockToRead(Path path) throws IOException {
    return lock(path, false);
  }

  /** Whether this process may write a folder, and each of the store's files in it. */
  public static boolean canWrite(Path path) throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return Files.isWritable(path)
          && files
              .filter(
                  file ->
                      file.getFileName()
                          .toString()
                          .matches("qcc\\.(lock|pages|checkpoint|log\\.\\d+)"))
              .allMatch(file -> Files.isWritable(file) || Files.notExists(file));
    }
  }

  private static Folder lock(Path path, boolean writable) throws IOException {
    Object identity =
        Objects.requireNonNullElse(
            Files.readAttributes(path, BasicFileAttributes.class).fileKey(), path.toRealPath());
    if (!OPEN_HERE.add(identity)) {
      throw inUse(path, THIS_PROCESS);
    }
    try {
      return new Folder(path, identity, writable, lockFile(path, writable));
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
  public boolean isWritable() {
    return writable;
  }

  @Override
  public Set<String> list() throws IOException {
    try (Stream<Path> files = Files.list(path)) {
      return files.map(file -> file.getFileName().toString()).collect(Collectors.toSet());
    }
  }

  @Override
  public Disk.File open(String name) throws IOException {
    return new OpenFile(path.resolve(name), writable);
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
    try {
      if (lock != null) {
        lock.close();
      }
    } finally {
      OPEN_HERE.remove(identity);
    }
  }

  /**
   * Flushes through an asynchronous channel, since a FileChannel fails on an interrupted thread.
   */
  private static void flush(Path folder) throws IOException {
    // Windows cannot open a folder.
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

  private static @Nullable RandomAccessFile lockFile(Path path, boolean exclusive)
      throws IOException {
    Path name = path.resolve(LOCK);
    boolean missing = Files.notExists(name);
    if (missing && !Files.isWritable(path)) {
      return null;
    }
    RandomAccessFile file = new RandomAccessFile(name.toFile(), exclusive || missing ? "rw" : "r");
    try {
      if (file.getChannel().tryLock(0, Long.MAX_VALUE, !exclusive) != null) {
        return file;
      }
      file.close();
    } catch (OverlappingFileLockException e) {
      STRANDED.add(file);
      throw inUse(path, THIS_PROCESS);
    }
    throw inUse(
        path, exclusive ? "another process has it open" : "another process may be writing it");
  }

  private static IOException inUse(Path path, String why) {
    return new IOException("The store " + path + " is in use: " + why);
  }
}
