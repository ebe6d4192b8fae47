package io.qcc.store.kernel;

import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Dictionary;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Makes values and vectors of every form. The wild ones have the edges of their types. */
public final class RandomVectors {
  /** The numbers come first. */
  static final List<Type> TYPES =
      List.of(
          Type.INTEGER,
          Type.decimal(0),
          Type.decimal(2),
          Type.decimal(7),
          Type.decimal(18),
          Type.NUMERIC,
          Type.DOUBLE,
          Type.BOOLEAN,
          Type.STRING,
          Type.DATE,
          Type.TIMESTAMP,
          Type.TIMESTAMPTZ);

  private static final double[] EDGES = {
    Double.NaN, 1 / 0.0, -1 / 0.0, Double.MAX_VALUE, -Double.MIN_VALUE, 0x1p63, -0x1p63, 0x1p40, 0
  };
  private static final List<String> PIECES = List.of("a", "B", "%", "_", " ", "1", "ß", "😀");

  private final Random random;

  public RandomVectors(Random random) {
    this.random = random;
  }

  /** Returns a vector with NULLs. A NUMERIC is compact with any scale, or has a dictionary. */
  public Vector vector(Type type, int count, boolean wild) {
    Vector vector = new Vector(type);
    int entries = 1 + random.nextInt(random.nextBoolean() ? 3 : 2 * count);
    if (type.equals(Type.STRING) || (type.equals(Type.NUMERIC) && random.nextInt(3) == 0)) {
      vector.dictionary =
          new Dictionary(Stream.generate(() -> object(type, wild)).limit(entries).toArray());
    } else if (type.equals(Type.NUMERIC)) {
      vector.scale = random.nextInt(wild ? 19 : 3);
    }
    long[] cells = vector.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = vector.dictionary != null ? random.nextInt(entries) : cell(type, wild);
      cells[i] = random.nextInt(10) == 0 ? Cells.NULL : cells[i];
    }
    return vector;
  }

  Object value(Type type, boolean wild) {
    return vector(type, 1, wild).value(0);
  }

  private Object object(Type type, boolean wild) {
    if (type.equals(Type.NUMERIC)) {
      BigDecimal number = BigDecimal.valueOf(whole(wild), random.nextInt(wild ? 25 : 4));
      return wild && random.nextBoolean() ? number.multiply(number) : number;
    }
    StringBuilder text = new StringBuilder();
    random.ints(random.nextInt(4), 0, PIECES.size()).forEach(i -> text.append(PIECES.get(i)));
    return text.toString();
  }

  private long cell(Type type, boolean wild) {
    long day = random.nextBoolean() ? random.nextInt(-800, 800) : random.nextInt(-9999, 30_000);
    return switch (type.kind()) {
      case BOOLEAN -> random.nextInt(2);
      case DOUBLE -> Cells.ofDouble(real(wild));
      case DATE -> wild ? whole(true) % LocalDate.MAX.toEpochDay() : day;
      case TIMESTAMP, TIMESTAMPTZ ->
          wild
              ? Math.max(whole(true), Long.MIN_VALUE / 1_000_000 * 1_000_000)
              : day * Cells.MICROS_PER_DAY + random.nextLong(2) * random.nextLong(1L << 37);
      default -> whole(wild);
    };
  }

  private double real(boolean wild) {
    if (wild && random.nextBoolean()) {
      return random.nextBoolean()
          ? EDGES[random.nextInt(EDGES.length)]
          : Double.longBitsToDouble(random.nextLong());
    }
    double decimal = BigDecimal.valueOf(whole(wild), random.nextInt(5)).doubleValue();
    return decimal + random.nextInt(-1, 2) * random.nextInt(2) * Math.ulp(decimal);
  }

  private long whole(boolean wild) {
    long sign = random.nextInt(3) == 0 ? -1 : 1;
    if (wild && random.nextBoolean()) {
      long bits = random.nextBoolean() ? Long.MAX_VALUE : random.nextLong() >>> 1;
      return sign * (bits >> (random.nextBoolean() ? 0 : random.nextInt(63)));
    }
    return sign * (random.nextBoolean() ? random.nextInt(6) : 5 * random.nextInt(3000));
  }
}
