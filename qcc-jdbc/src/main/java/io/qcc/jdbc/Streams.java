package io.qcc.jdbc;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;

/** Reads a stream that is given as a parameter. It is read at once, and is not closed. */
final class Streams {
  static final long TO_THE_END = -1;

  /** The store keeps no longer value, so an endless stream is refused early. */
  private static final int MAX_LENGTH = ColumnType.VARBINARY.precision;

  private Streams() {}

  static byte[] bytes(InputStream stream, long length) throws SQLException {
    try {
      byte[] bytes = stream.readNBytes(toRead(length));
      check(bytes.length, length);
      return bytes;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  static String ascii(InputStream stream, long length) throws SQLException {
    byte[] bytes = bytes(stream, length);
    for (byte letter : bytes) {
      if (letter < 0) {
        throw Failures.of("22021", "The stream is not ASCII: use setCharacterStream");
      }
    }
    return new String(bytes, StandardCharsets.US_ASCII);
  }

  static String text(Reader reader, long length) throws SQLException {
    int wanted = toRead(length);
    StringBuilder text = new StringBuilder();
    char[] buffer = new char[Math.min(wanted, 4096)];
    try {
      while (text.length() < wanted) {
        int count = reader.read(buffer, 0, Math.min(buffer.length, wanted - text.length()));
        if (count < 0) {
          break;
        }
        text.append(buffer, 0, count);
      }
    } catch (IOException e) {
      throw unreadable(e);
    }
    check(text.length(), length);
    return text.toString();
  }

  private static int toRead(long length) {
    return length == TO_THE_END || length > MAX_LENGTH ? MAX_LENGTH + 1 : (int) length;
  }

  private static void check(int read, long length) throws SQLException {
    if (read > MAX_LENGTH) {
      throw Failures.of("22001", "A value may have at most " + MAX_LENGTH + " bytes or characters");
    } else if (read < length) {
      throw Failures.of("22026", "The stream ended after " + read + " of " + length);
    }
  }

  private static SQLException unreadable(IOException cause) {
    return Failures.of("22000", "The stream cannot be read: " + cause.getMessage(), cause);
  }
}
