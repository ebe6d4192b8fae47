package io.qcc.store.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * Encodes, decodes and sizes the values that a page holds as objects. Pages, redo records and
 * digests all store such a value as the length of its encoding, and then that encoding.
 */
public enum ObjectCodec {
  /** UTF-8. */
  STRING(0),
  /** The number's text. */
  NUMERIC(1),
  /** Sixteen bytes, the most significant first. */
  UUID(2),
  /** The bytes as they are. */
  BYTES(3);

  private static final List<ObjectCodec> ALL = List.of(values());
  private static final int UUID_BYTES = 16;

  /** What stands for it in a page's dictionary. It never changes. */
  public final int tag;

  ObjectCodec(int tag) {
    this.tag = tag;
  }

  /** Returns the codec of a stored object. */
  public static ObjectCodec of(Object value) {
    if (value instanceof String) {
      return STRING;
    }
    return value instanceof BigDecimal ? NUMERIC : value instanceof UUID ? UUID : BYTES;
  }

  /** Returns the codec of a type that is held as objects. */
  public static ObjectCodec ofType(Type type) {
    return switch (type.kind()) {
      case STRING -> STRING;
      case NUMERIC -> NUMERIC;
      case UUID -> UUID;
      case BYTES -> BYTES;
      case INTEGER, DECIMAL, DOUBLE, BOOLEAN, DATE, TIMESTAMP, TIMESTAMPTZ ->
          throw new AssertionError("A " + type + " is held as a cell, and not as an object");
    };
  }

  /** Returns the codec of a tag that was read, or throws IllegalArgumentException. */
  public static ObjectCodec ofTag(long tag) {
    for (ObjectCodec codec : ALL) {
      if (codec.tag == tag) {
        return codec;
      }
    }
    throw new IllegalArgumentException("There is no such kind of value");
  }

  /** Returns a stored object's encoding, which the caller must not change. */
  public static byte[] encode(Object value) {
    return switch (of(value)) {
      case STRING, NUMERIC -> value.toString().getBytes(UTF_8);
      case UUID ->
          ByteBuffer.allocate(UUID_BYTES)
              .putLong(((UUID) value).getMostSignificantBits())
              .putLong(((UUID) value).getLeastSignificantBits())
              .array();
      case BYTES -> ((Bytes) value).array;
    };
  }

  /** Estimates the bytes of heap that a stored object takes, with the reference to it. */
  public static long heapBytes(Object value) {
    return switch (of(value)) {
      case STRING -> 48 + 2L * ((String) value).length();
      case NUMERIC -> 96 + 2L * ((BigDecimal) value).precision();
      case UUID -> 40;
      case BYTES -> 48L + ((Bytes) value).length();
    };
  }

  /** Decodes a part of an array, or throws IllegalArgumentException if that is no such value. */
  public Object decode(byte[] array, int from, int length) {
    return switch (this) {
      case STRING -> new String(array, from, length, UTF_8);
      case NUMERIC -> new BigDecimal(new String(array, from, length, UTF_8));
      case UUID -> decodeUuid(ByteBuffer.wrap(array, from, length));
      case BYTES -> new Bytes(Arrays.copyOfRange(array, from, from + length));
    };
  }

  private static UUID decodeUuid(ByteBuffer in) {
    if (in.remaining() != UUID_BYTES) {
      throw new IllegalArgumentException("A UUID has " + UUID_BYTES + " bytes");
    }
    return new UUID(in.getLong(), in.getLong());
  }
}
