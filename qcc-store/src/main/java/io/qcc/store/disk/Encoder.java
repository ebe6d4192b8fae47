package io.qcc.store.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.value.ObjectCodec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A growing array of bytes. Numbers of a fixed width are little-endian. */
public final class Encoder {
  private ByteBuffer buffer;

  public Encoder() {
    this(256);
  }

  public Encoder(int firstBytes) {
    buffer = ByteBuffer.allocate(firstBytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Appends a zigzag varint: seven bits to a byte, with the sign in the lowest bit, so that small
   * numbers stay short.
   */
  public Encoder number(long value) {
    ByteBuffer out = room(10);
    long rest = value << 1 ^ value >> 63;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      out.put((byte) (rest | 0x80));
    }
    out.put((byte) rest);
    return this;
  }

  public Encoder flag(boolean value) {
    return number(value ? 1 : 0);
  }

  public Encoder text(@Nullable String text) {
    return text == null ? number(-1) : bytes(text.getBytes(UTF_8));
  }

  /** Appends a value that is held as an object. A string is written as {@link #text} writes it. */
  public Encoder object(@Nullable Object value) {
    return value == null ? number(-1) : bytes(ObjectCodec.encode(value));
  }

  private Encoder bytes(byte[] bytes) {
    number(bytes.length).room(bytes.length).put(bytes);
    return this;
  }

  public Encoder append(Encoder other) {
    room(other.size()).put(other.array(), 0, other.size());
    return this;
  }

  /** Makes room for so many more bytes, and returns the buffer to put them in. */
  public ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      long capacity = Math.max(2L * buffer.capacity(), Math.addExact(buffer.position(), bytes));
      buffer =
          ByteBuffer.allocate((int) Math.min(capacity, Integer.MAX_VALUE - 8))
              .order(ByteOrder.LITTLE_ENDIAN)
              .put(buffer.flip());
    }
    return buffer;
  }

  public Encoder clear() {
    buffer.clear();
    return this;
  }

  public int size() {
    return buffer.position();
  }

  public byte[] array() {
    return buffer.array();
  }

  public static int checksum(byte[] bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, to - from);
    return (int) crc.getValue();
  }
}
