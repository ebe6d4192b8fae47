package io.qcc.store.procedure;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.value.ObjectCodec;
import io.qcc.store.value.Values;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Encodes arguments and results, each as a tag and its content. It knows a fixed set of types, and
 * so never loads a class that the bytes name. Logs keep these bytes, so no tag may change.
 */
public final class ValueCodec {
  private static final int MAX_DEPTH = 16;

  private static final int NULL = 0;
  static final int LIST = 1;
  private static final int ROWSET = 2;
  private static final int FIRST_SCALAR = 3;

  /** By their tags from the first. */
  private static final List<Type> SCALARS =
      List.of(
          Type.INTEGER,
          Type.STRING,
          Type.NUMERIC,
          Type.DOUBLE,
          Type.BOOLEAN,
          Type.DATE,
          Type.TIMESTAMP,
          Type.TIMESTAMPTZ,
          Type.UUID,
          Type.BYTES);

  private final Encoder out = new Encoder(16); // Most values are short.
  private final int maxBytes;
  private final String what;
  private final UnaryOperator<Object> adapter;

  private ValueCodec(int maxBytes, String what, UnaryOperator<Object> adapter) {
    this.maxBytes = maxBytes;
    this.what = what;
    this.adapter = adapter;
  }

  /**
   * Returns a value's bytes, or throws as soon as there are too many.
   *
   * @param what names the value in a refusal
   * @param adapter turns any part of it that is a result into a {@link Rowset}
   */
  public static byte[] encode(
      @Nullable Object value, int maxBytes, String what, UnaryOperator<Object> adapter) {
    ValueCodec codec = new ValueCodec(maxBytes, what, adapter);
    codec.write(value, 0);
    return Arrays.copyOf(codec.out.array(), codec.out.size());
  }

  /**
   * Returns a new value, whose bytes are a {@code byte[]}, and whose rowsets the adapter has had.
   */
  public static @Nullable Object decode(byte[] bytes, Function<Rowset, Object> adapter) {
    return decode(bytes, adapter, Long.MAX_VALUE);
  }

  /**
   * Does the same, and takes a value with more lists, items and columns than this for damaged. One
   * byte can stand for a whole object, so the length alone is a poor bound on the memory.
   */
  public static @Nullable Object decode(
      byte[] bytes, Function<Rowset, Object> adapter, long maxParts) {
    return ValueCodec.<@Nullable Object>readAll(
        bytes, in -> new Reading(in, adapter, maxParts).read(0));
  }

  /**
   * Reads bytes that come from elsewhere, or throws IllegalArgumentException if they are damaged.
   */
  public static <T extends @Nullable Object> T readAll(byte[] bytes, Function<Decoder, T> reader) {
    try {
      return Decoder.read(
          bytes,
          in -> {
            T value = reader.apply(in);
            Decoder.require(!in.hasMore());
            return value;
          },
          IOException::new);
    } catch (IOException damage) {
      throw Refusal.INVALID_ARGUMENT.causedBy(
          damage, "The bytes are damaged, or were written by a newer release");
    }
  }

  static void writeBytes(Encoder out, byte[] bytes) {
    out.number(bytes.length).room(bytes.length).put(bytes);
  }

  static byte[] readBytes(Decoder in) {
    int length = in.below(in.raw().remaining() + 1L);
    Decoder.require(length <= in.raw().remaining());
    byte[] bytes = new byte[length];
    in.raw().get(bytes);
    return bytes;
  }

  private void write(@Nullable Object given, int depth) {
    if (depth > MAX_DEPTH) {
      throw Refusal.LIMIT_EXCEEDED.of(what + " may nest lists at most " + MAX_DEPTH + " deep");
    }
    Object value = given == null ? null : adapter.apply(given);
    if (value == null) {
      out.number(NULL);
    } else if (value instanceof Long whole && whole != Cells.NULL) {
      out.number(FIRST_SCALAR).number(whole);
    } else if (value instanceof List<?> list) {
      out.number(LIST).number(list.size());
      list.forEach(item -> write(item, depth + 1));
    } else if (value instanceof Rowset rowset) {
      write(rowset, depth);
    } else {
      writeScalar(value);
    }
    if (out.size() > maxBytes) {
      throw Refusal.LIMIT_EXCEEDED.of(what + " may take at most " + (maxBytes >> 10) + " KiB");
    }
  }

  private void write(Rowset rowset, int depth) {
    out.number(ROWSET).number(rowset.changedRows()).number(rowset.columns().size());
    rowset
        .columns()
        .forEach(
            field ->
                out.text(field.name())
                    .text(field.type().kind().name())
                    .number(field.type().scale()));
    for (List<? extends @Nullable Object> row : rowset.rows()) {
      out.flag(true);
      row.forEach(value -> write(value, depth + 1));
    }
    out.flag(false);
  }

  /** A BigDecimal stays one and keeps its scale, though SQL might take it for an integer. */
  private void writeScalar(Object value) {
    Expr.Constant constant = Typing.constant(value);
    boolean isDecimal = value instanceof BigDecimal || constant.type().kind() == Type.Kind.DECIMAL;
    Type type = isDecimal ? Type.NUMERIC : constant.type();
    Object typed = Objects.requireNonNull(constant.value());
    out.number(FIRST_SCALAR + SCALARS.indexOf(type));
    if (type.equals(Type.STRING)) {
      out.object(Cells.toObject(type, typed));
    } else if (Cells.isObject(type)) {
      out.object(Values.cast(typed, type));
    } else {
      out.number(Cells.toCell(type, typed));
    }
  }

  /** One reading of a value. */
  private static final class Reading {
    private final Decoder in;
    private final Function<Rowset, Object> adapter;
    private long partsLeft;

    Reading(Decoder in, Function<Rowset, Object> adapter, long maxParts) {
      this.in = in;
      this.adapter = adapter;
      this.partsLeft = maxParts;
    }

    @Nullable Object read(int depth) {
      Decoder.require(depth <= MAX_DEPTH);
      int tag = in.below(FIRST_SCALAR + (long) SCALARS.size());
      if (tag == LIST) {
        return readList(in.count(), depth);
      } else if (tag == ROWSET) {
        return adapter.apply(readRowset(depth));
      } else if (tag == NULL) {
        return null;
      }
      Type type = SCALARS.get(tag - FIRST_SCALAR);
      return Values.forUser(
          Cells.isObject(type)
              ? in.object(ObjectCodec.ofType(type))
              : Cells.toValue(type, in.number()));
    }

    private Rowset readRowset(int depth) {
      long changedRows = in.number();
      List<Schema.Field> columns = new ArrayList<>();
      for (int left = in.count(); left > 0; left--) {
        count(1);
        columns.add(
            new Schema.Field(
                in.text(), new Type(Type.Kind.valueOf(in.text()), in.below(Type.MAX_SCALE + 1))));
      }
      List<List<@Nullable Object>> rows = new ArrayList<>();
      while (in.flag()) {
        rows.add(readList(columns.size(), depth));
      }
      return new Rowset(List.copyOf(columns), rows, changedRows);
    }

    private List<@Nullable Object> readList(int size, int depth) {
      count(size + 1L);
      List<@Nullable Object> items = new ArrayList<>(size);
      for (int i = 0; i < size; i++) {
        items.add(read(depth + 1));
      }
      return Collections.unmodifiableList(items);
    }

    private void count(long parts) {
      partsLeft -= parts;
      Decoder.require(partsLeft >= 0);
    }
  }
}
