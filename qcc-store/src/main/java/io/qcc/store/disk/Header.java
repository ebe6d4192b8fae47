package io.qcc.store.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The start of every file but the lock, in every version of the format: a magic number, the
 * format's version, the store's id, and a checksum of these.
 */
public final class Header {
  public static final int BYTES = 20;
  private static final int VERSION = 1;
  private static final int MARK = 'Q' | 'C' << 8 | 'C' << 16;
  private static final int CHECKED_BYTES = BYTES - Integer.BYTES;

  private Header() {}

  public static Encoder of(long storeId) {
    Encoder header = new Encoder();
    ByteBuffer bytes = header.room(BYTES).putInt(MARK).putInt(VERSION).putLong(storeId);
    bytes.putInt(Encoder.checksum(header.array(), 0, CHECKED_BYTES));
    return header;
  }

  /** Checks a file's header, and returns the store's id from it. */
  public static long read(Disk disk, String name, Disk.File file) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(file.read(0, BYTES)).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.limit() < BYTES
        || bytes.getInt() != MARK
        || bytes.getInt(CHECKED_BYTES) != Encoder.checksum(bytes.array(), 0, CHECKED_BYTES)) {
      throw disk.damage(name, 0, "its header is not valid");
    }
    int version = bytes.getInt();
    if (version != VERSION) {
      throw new IOException(
          disk.pathOf(name)
              + " has format version "
              + version
              + ", and this QCC reads version "
              + VERSION
              + ": use a newer QCC");
    }
    return bytes.getLong();
  }

  /** Opens a file that must exist, and belong to the store. */
  static Disk.File open(Disk disk, String name, long storeId) throws IOException {
    if (!disk.list().contains(name)) {
      throw disk.damage(name, 0, "it is missing");
    }
    Disk.File file = disk.open(name);
    try {
      if (read(disk, name, file) != storeId) {
        throw disk.damage(name, 0, "it belongs to another store");
      }
      return file;
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }
}
