package io.qcc.store.disk;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One file of the write-ahead log: a header, and then a frame for each flush. A frame is a
 * <i>head</i> and a body. The head holds the body's length and checksum, and a <i>seal</i>, which
 * is the head's own checksum.
 *
 * <p>A frame is begun only after the one before it is durable. So a bad frame with another after it
 * is damage, and one without is a torn tail. A head's seal covers the store, the segment and its
 * own offset, so that no stored value can be made to pass for one. By chance one offset in 2^32
 * does, which is too many when megabytes are searched. So a head without a whole body counts only
 * if it lies where the bad frame says that it ends.
 *
 * <p>To flush a file that has grown, the file system must flush its own journal too. So a segment
 * that takes many small frames is <i>preallocated</i> with zeros, which later frames overwrite.
 * Zeros are no head, so they read as a torn tail. They are cut off durably before the next segment
 * is made, since only the last one may have such a tail.
 */
public final class WalSegment implements Closeable {
  static final int HEAD_BYTES = 12;
  private static final String PREFIX = "qcc.log.";
  private static final int SEARCH_BYTES = 1 << 16;

  /** Zeros are written ahead of frames up to this size, once the segment is as long. */
  private static final int SMALL_FRAME_BYTES = 8 << 10;

  private static final int MAX_PREALLOCATED_BYTES = 256 << 10;
  private static final byte[] ZEROS = new byte[16 << 10];

  private final Disk disk;
  private final Disk.File file;
  private final Format format;
  private final long storeId;
  final long number;
  private long end = Header.BYTES;
  private long lastFrame = Header.BYTES;

  /** Where the zeros end, if that is beyond {@link #end}. */
  private long preallocated;

  // These are reused, so that a frame can be written while the heap is full.
  private final CRC32C crc = new CRC32C();
  private final ByteBuffer sealed = ByteBuffer.wrap(new byte[32]).order(ByteOrder.LITTLE_ENDIAN);

  private WalSegment(Disk disk, long storeId, long number) throws IOException {
    this.disk = disk;
    Header.Opened opened = Header.open(disk, name(number), storeId);
    this.file = opened.file();
    this.format = opened.format();
    this.storeId = storeId;
    this.number = number;
  }

  public static String name(long number) {
    return PREFIX + number;
  }

  public static WalSegment create(Disk disk, long storeId, long number) throws IOException {
    disk.publish(name(number), Header.of(storeId));
    return new WalSegment(disk, storeId, number);
  }

  /**
   * Reads the log from a segment on, and changes nothing.
   *
   * @return the last segment, open
   */
  public static WalSegment readAll(
      Disk disk, long storeId, long first, BiConsumer<Format, Decoder> frames) throws IOException {
    long last = Math.max(first, numbers(disk).max().orElse(first));
    for (long number = first; ; number++) {
      WalSegment segment = new WalSegment(disk, storeId, number);
      try {
        segment.read(frames, number == last);
      } catch (IOException | RuntimeException e) {
        segment.close();
        throw e;
      }
      if (number == last) {
        return segment;
      }
      segment.close();
    }
  }

  public static void deleteBefore(Disk disk, long first) throws IOException {
    for (long number : numbers(disk).filter(known -> known < first).toArray()) {
      disk.delete(name(number));
    }
  }

  /**
   * Drops a torn tail, and makes durable what a killed process may have left in the operating
   * system's cache.
   */
  void settle() throws IOException {
    if (file.size() > end) {
      file.truncate(end);
    }
    // After a failed flush, that cache may hold the last frame as if it were on the disk.
    byte[] frame = file.read(lastFrame, (int) (end - lastFrame));
    file.write(lastFrame, frame, frame.length);
    file.flush();
    disk.flush();
  }

  /** Writes and flushes a frame, whose first bytes have been left for its head. */
  void append(Encoder frame) throws IOException {
    assert format == Format.CURRENT : "A store is migrated before its first commit";
    int length = frame.size() - HEAD_BYTES;
    int checksum = checksum(frame.array(), HEAD_BYTES, length);
    frame.room(0).putInt(0, length).putInt(4, checksum).putInt(8, seal(end, length, checksum));
    file.write(end, frame.array(), frame.size());
    end += frame.size();
    if (end > preallocated && end >= SMALL_FRAME_BYTES && frame.size() <= SMALL_FRAME_BYTES) {
      preallocate();
    }
    file.flushData();
  }

  WalSegment next() throws IOException {
    if (preallocated > end) {
      file.truncate(end);
      file.flush();
    }
    close();
    return create(disk, storeId, number + 1);
  }

  @Override
  public void close() throws IOException {
    file.close();
  }

  private void preallocate() throws IOException {
    long target = end + Math.min(end, MAX_PREALLOCATED_BYTES);
    for (preallocated = end; preallocated < target; preallocated += ZEROS.length) {
      file.write(preallocated, ZEROS, ZEROS.length);
    }
  }

  private void read(BiConsumer<Format, Decoder> frames, boolean mayBeTorn) throws IOException {
    long size = file.size();
    while (end < size) {
      byte[] body = bodyAt(end, size);
      if (body == null) {
        if (!mayBeTorn || hasFrameAfterEnd(size)) {
          throw disk.damage(name(number), end, "a record fails its checksum");
        }
        return;
      }
      Decoder.read(
          body,
          frame -> {
            frames.accept(format, frame);
            return frame;
          },
          what -> disk.damage(name(number), end, what));
      lastFrame = end;
      end += HEAD_BYTES + body.length;
    }
  }

  /** Returns the body of the frame at an offset, or null unless a whole frame starts there. */
  private byte @Nullable [] bodyAt(long offset, long size) throws IOException {
    ByteBuffer head = littleEndian(file.read(offset, HEAD_BYTES));
    if (!isHead(head, 0, offset) || offset + HEAD_BYTES + head.getInt(0) > size) {
      return null;
    }
    byte[] body = file.read(offset + HEAD_BYTES, head.getInt(0));
    return checksum(body, 0, body.length) == head.getInt(4) ? body : null;
  }

  /**
   * Returns whether a frame was begun after the bad one at {@code end}. If the bad frame's head is
   * valid, the search skips its body.
   */
  private boolean hasFrameAfterEnd(long size) throws IOException {
    ByteBuffer bad = littleEndian(file.read(end, HEAD_BYTES));
    long from = end + HEAD_BYTES + (isHead(bad, 0, end) ? bad.getInt(0) : 1);
    for (long start = from; start < size; start += SEARCH_BYTES) {
      ByteBuffer bytes = littleEndian(file.read(start, SEARCH_BYTES + HEAD_BYTES));
      for (int at = 0; at < SEARCH_BYTES; at++) {
        long offset = start + at;
        if (isHead(bytes, at, offset) && (endsAt(bad, offset) || bodyAt(offset, size) != null)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether any field of the bad frame's head says that it ends at an offset. */
  private boolean endsAt(ByteBuffer bad, long offset) throws IOException {
    long length = offset - end - HEAD_BYTES;
    if (length > WriteAheadLog.MAX_FRAME_BYTES) {
      return false;
    }
    byte[] body = file.read(end + HEAD_BYTES, (int) length);
    int checksum = checksum(body, 0, body.length);
    return bad.getInt(0) == length
        || bad.getInt(4) == checksum
        || bad.getInt(8) == seal(end, body.length, checksum);
  }

  private boolean isHead(ByteBuffer bytes, int at, long offset) {
    int length = at + HEAD_BYTES <= bytes.limit() ? bytes.getInt(at) : 0;
    return length > 0
        && length <= WriteAheadLog.MAX_FRAME_BYTES
        && bytes.getInt(at + 8) == seal(offset, length, bytes.getInt(at + 4));
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer wraps a whole array.
  private int seal(long offset, int length, int checksum) {
    sealed.clear().putLong(storeId).putLong(number).putLong(offset).putInt(length).putInt(checksum);
    return checksum(sealed.array(), 0, sealed.capacity());
  }

  private int checksum(byte[] bytes, int from, int length) {
    crc.reset();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }

  private static ByteBuffer littleEndian(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static LongStream numbers(Disk disk) throws IOException {
    return disk.list().stream()
        .filter(name -> name.matches(Pattern.quote(PREFIX) + "[1-9]\\d{0,15}"))
        .mapToLong(name -> Long.parseLong(name.substring(PREFIX.length())));
  }
}
