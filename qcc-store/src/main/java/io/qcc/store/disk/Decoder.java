package io.qcc.store.disk;

import io.qcc.store.value.ObjectCodec;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads what an {@link Encoder} wrote. Lengths are checked against the bytes that remain, so a
 * damaged one cannot cause a huge allocation.
 */
public final class Decoder {
  private final ByteBuffer buffer;

  private Decoder(byte[] bytes) {
    buffer = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Decodes bytes whose checksum is right. If the reader still finds them invalid, that too is
   * reported as damage.
   */
  public static <T extends @Nullable Object> T read(
      byte[] bytes, Function<Decoder, T> reader, Function<String, IOException> damage)
      throws IOException {
    try {
      return reader.apply(new Decoder(bytes));
    } catch (IllegalArgumentException | BufferUnderflowException | ArithmeticException e) {
      throw (IOException) damage.apply("its content is not valid").initCause(e);
    }
  }

  public boolean hasMore() {
    return buffer.hasRemaining();
  }

  public long number() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte part = buffer.get();
      value |= (part & 0x7fL) << shift;
      if (part >= 0) {
        return value >>> 1 ^ -(value & 1);
      }
    }
    throw new IllegalArgumentException("A number is too long");
  }

  /** Reads a number, which must be at least 0 and below the limit. */
  public int below(long limit) {
    long value = number();
    require(value >= 0 && value < Math.min(limit, Integer.MAX_VALUE));
    return (int) value;
  }

  /** Reads the length of a list. Each item takes at least a byte, which bounds the length. */
  public int count() {
    return below(buffer.remaining());
  }

  public boolean flag() {
    return below(2) == 1;
  }

  public @Nullable String textOrNull() {
    return (String) objectOrNull(ObjectCodec.STRING);
  }

  public @Nullable Object objectOrNull(ObjectCodec codec) {
    long length = number();
    if (length == -1) {
      return null;
    }
    require(length >= 0 && length <= buffer.remaining());
    int start = buffer.position();
    buffer.position(start + (int) length);
    return codec.decode(buffer.array(), start, (int) length);
  }

  public Object object(ObjectCodec codec) {
    Object value = objectOrNull(codec);
    require(value != null);
    return Objects.requireNonNull(value);
  }

  public String text() {
    return (String) object(ObjectCodec.STRING);
  }

  public ByteBuffer raw() {
    return buffer;
  }

  public static void require(boolean condition) {
    if (!condition) {
      throw new IllegalArgumentException("A value is out of range");
    }
  }
}
