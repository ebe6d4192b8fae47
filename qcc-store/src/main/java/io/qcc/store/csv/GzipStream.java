package io.qcc.store.csv;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Unzips all the members of a gzip file (RFC 1952), and fails unless the file ends after a whole
 * one. Zeros and line ends may follow the last, since tapes pad a file with zeros and scripts
 * append line ends.
 *
 * <p>The JDK's {@code GZIPInputStream} would lose rows silently. It takes a bad header after the
 * first for the end of the file, and some versions also stop where a pipe has no bytes ready.
 */
final class GzipStream extends InputStream {
  private static final int BUFFER_BYTES = 1 << 16;
  private static final int FIRST_MAGIC = 0x1f;
  private static final int SECOND_MAGIC = 0x8b;
  private static final int DEFLATE = 8;
  private static final String PADDING = "\0\r\n";

  // These are the bits of the flags in a member's header.
  private static final int HAS_CHECKSUM = 2;
  private static final int HAS_EXTRA = 4;
  private static final int HAS_NAME = 8;
  private static final int HAS_COMMENT = 16;
  private static final int RESERVED = 0xe0;

  private final InputStream in;

  /** The bytes that were read and not yet used. The inflater consumes from this buffer too. */
  private final ByteBuffer input = ByteBuffer.allocate(BUFFER_BYTES).flip();

  private final Inflater inflater = new Inflater(true);
  private final CRC32 checksum = new CRC32();
  private long bytesRead;
  private long memberStart;
  private boolean inMember;
  private boolean ended;
  private @Nullable ZipException damage;

  GzipStream(InputStream in) {
    this.in = in;
  }

  /** Whether these first bytes are those of gzip, even if one of the two magic bytes is damaged. */
  static boolean recognizes(byte[] start) {
    if (start.length < 2) {
      return false;
    }
    boolean first = start[0] == FIRST_MAGIC;
    boolean second = start[1] == (byte) SECOND_MAGIC;
    boolean rest = start.length > 3 && start[2] == DEFLATE && (start[3] & RESERVED) == 0;
    return (first && second) || ((first || second) && rest);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] target, int from, int length) throws IOException {
    if (damage != null) {
      throw damage;
    }
    int count = 0;
    while (count == 0 && length > 0) {
      if (ended) {
        return -1;
      } else if (!inMember) {
        startMember();
      } else if (inflater.finished()) {
        endMember();
      } else {
        count = inflate(target, from, length);
      }
    }
    return count;
  }

  /** Reads and drops the rest of the file, so that every checksum is verified. */
  void verifyRest() throws IOException {
    transferTo(OutputStream.nullOutputStream());
  }

  @Override
  public void close() throws IOException {
    ended = true;
    inflater.end();
    in.close();
  }

  private void startMember() throws IOException {
    memberStart = bytesRead - input.remaining();
    boolean padded = false;
    while (hasInput() && PADDING.indexOf(input.get(input.position())) >= 0) {
      input.get();
      padded = true;
    }
    ended = !input.hasRemaining();
    if (ended) {
      return;
    }
    checksum.reset();
    if (padded || readNumber(1) != FIRST_MAGIC || readNumber(1) != SECOND_MAGIC) {
      throw refuse("is damaged: what starts at byte " + memberStart + " is not gzip");
    }
    readRestOfHeader();
    checksum.reset();
    inflater.reset();
    inMember = true;
  }

  private void readRestOfHeader() throws IOException {
    long method = readNumber(1);
    long flags = readNumber(1);
    if (method != DEFLATE || (flags & RESERVED) != 0) {
      throw damaged("has a bad header");
    }
    readNumber(6); // The time, the compression level and the operating system are not needed.
    for (long left = (flags & HAS_EXTRA) == 0 ? 0 : readNumber(2); left > 0; left--) {
      readNumber(1);
    }
    // The name and the comment each end with a zero.
    for (int texts = Long.bitCount(flags & (HAS_NAME | HAS_COMMENT)); texts > 0; ) {
      texts -= readNumber(1) == 0 ? 1 : 0;
    }
    long expected = checksum.getValue() & 0xffff;
    if ((flags & HAS_CHECKSUM) != 0 && readNumber(2) != expected) {
      throw damaged("has a bad header");
    }
  }

  private int inflate(byte[] target, int from, int length) throws IOException {
    // The member's trailer is still to come, so the file may not end here in any case.
    requireInput();
    inflater.setInput(input);
    try {
      int count = inflater.inflate(target, from, length);
      checksum.update(target, from, count);
      return count;
    } catch (DataFormatException e) {
      throw damaged("cannot be unzipped");
    }
  }

  private void endMember() throws IOException {
    long expected = checksum.getValue();
    if (readNumber(4) != expected || readNumber(4) != (inflater.getBytesWritten() & 0xffffffffL)) {
      throw damaged("fails its checksum");
    }
    inMember = false;
  }

  /** Reads a little-endian number, and adds its bytes to the checksum. */
  private long readNumber(int bytes) throws IOException {
    long number = 0;
    for (int i = 0; i < bytes; i++) {
      requireInput();
      byte next = input.get();
      checksum.update(next);
      number |= Byte.toUnsignedLong(next) << (Byte.SIZE * i);
    }
    return number;
  }

  private void requireInput() throws IOException {
    if (!hasInput()) {
      throw refuse("ends too early, after " + bytesRead + " bytes");
    }
  }

  /** Waits for a byte, and returns false only at the end of the file. */
  private boolean hasInput() throws IOException {
    if (!input.hasRemaining()) {
      int count = Math.max(0, in.read(input.array()));
      input.position(0).limit(count);
      bytesRead += count;
    }
    return input.hasRemaining();
  }

  private ZipException damaged(String how) {
    return refuse("is damaged: the part that starts at byte " + memberStart + " " + how);
  }

  private ZipException refuse(String why) {
    damage = new ZipException("the gzip file " + why + "; copy or compress it again");
    return damage;
  }
}
