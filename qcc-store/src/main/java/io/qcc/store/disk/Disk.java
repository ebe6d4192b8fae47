package io.qcc.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.util.Set;

/**
 * A store's folder. It is an interface so that tests can simulate a disk that fails, or loses what
 * was not flushed.
 */
public interface Disk extends Closeable {
  /** Returns how a message names a file. */
  String pathOf(String name);

  default boolean isWritable() {
    return true;
  }

  Set<String> list() throws IOException;

  /** Opens a file. A missing file is created, unless the folder is read-only. */
  File open(String name) throws IOException;

  /** Replaces the target atomically. */
  void rename(String from, String to) throws IOException;

  void delete(String name) throws IOException;

  /** Makes the folder's entries durable, where the system can. See {@link #flushEntry}. */
  void flush() throws IOException;

  /** Makes a file appear with all its content, or not at all. */
  default void publish(String name, Encoder content) throws IOException {
    String partial = name + ".partial";
    try (File file = open(partial)) {
      file.truncate(0);
      file.write(0, content.array(), content.size());
      file.flush();
    }
    rename(partial, name);
    flushEntry(name);
  }

  /**
   * Makes durable the renaming that gave a file its name. Windows cannot flush a folder, but there
   * the flush of a file also commits the changes to its name. On other systems, only a flush of the
   * folder does so.
   */
  default void flushEntry(String name) throws IOException {
    try (File file = open(name)) {
      file.flush();
    }
    flush();
  }

  default IOException damage(String name, long offset, String what) {
    return new IOException(pathOf(name) + " is damaged at offset " + offset + ": " + what);
  }

  /** An open file. Thread-safe, and no interrupt closes it. */
  interface File extends Closeable {
    long size() throws IOException;

    /** Reads bytes, and returns fewer than {@code length} only at the end of the file. */
    byte[] read(long offset, int length) throws IOException;

    void write(long offset, byte[] bytes, int length) throws IOException;

    void truncate(long size) throws IOException;

    void flush() throws IOException;

    /** Makes the content and the size durable, but perhaps not the time of the last change. */
    default void flushData() throws IOException {
      flush();
    }
  }
}
