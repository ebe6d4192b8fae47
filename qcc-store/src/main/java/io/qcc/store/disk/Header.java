package io.qcc.store.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The start of every file that holds data, in every version of the format: a magic number, the
 * format's version, the store's id, and a checksum of these.
 */
public record Header(Format format, long storeId) {
  public static final int BYTES = 20;
  private static final int MARK = 'Q' | 'C' << 8 | 'C' << 16;
  private static final int CHECKED_BYTES = BYTES - Integer.BYTES;

  /** Starts a file of the current format. */
  public static Encoder of(long storeId) {
    Encoder header = new Encoder();
    ByteBuffer bytes =
        header.room(BYTES).putInt(MARK).putInt(Format.CURRENT.number).putLong(storeId);
    bytes.putInt(Encoder.checksum(header.array(), 0, CHECKED_BYTES));
    return header;
  }

  /** Reads and checks a file's header. */
  public static Header read(Disk disk, String name, Disk.File file) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(file.read(0, BYTES)).order(ByteOrder.LITTLE_ENDIAN);
    if (bytes.limit() < BYTES
        || bytes.getInt() != MARK
        || bytes.getInt(CHECKED_BYTES) != Encoder.checksum(bytes.array(), 0, CHECKED_BYTES)) {
      throw disk.damage(name, 0, "its header is not valid");
    }
    int version = bytes.getInt();
    for (Format format : Format.values()) {
      if (format.number == version) {
        return new Header(format, bytes.getLong());
      }
    }
    throw new IOException(
        disk.pathOf(name)
            + " has format version "
            + version
            + ", and this QCC reads up to version "
            + Format.CURRENT.number
            + ": use a newer QCC");
  }

  /** Opens a file that must exist, and belong to the store. */
  static Opened open(Disk disk, String name, long storeId) throws IOException {
    if (!disk.list().contains(name)) {
      throw disk.damage(name, 0, "it is missing");
    }
    Disk.File file = disk.open(name);
    try {
      Header header = read(disk, name, file);
      if (header.storeId != storeId) {
        throw disk.damage(name, 0, "it belongs to another store");
      }
      return new Opened(file, header.format);
    } catch (IOException e) {
      file.close();
      throw e;
    }
  }

  /** A file whose header has been checked. */
  record Opened(Disk.File file, Format format) {}
}
