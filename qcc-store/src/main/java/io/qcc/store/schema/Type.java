package io.qcc.store.schema;

import io.qcc.store.sqlstate.Refusal;
import java.util.Objects;

/**
 * The type of a column. A column may also hold NULL, unless it is a key's or is NOT NULL.
 *
 * @param kind the kind of value
 * @param scale the digits after the point of a decimal, and else 0
 */
public record Type(Kind kind, int scale) {
  /** A {@code long} other than {@link Long#MIN_VALUE}. */
  public static final Type INTEGER = new Type(Kind.INTEGER, 0);

  /** An exact {@link java.math.BigDecimal} of up to 1,000 digits. Slower than a decimal. */
  public static final Type NUMERIC = new Type(Kind.NUMERIC, 0);

  /** A {@code double}. */
  public static final Type DOUBLE = new Type(Kind.DOUBLE, 0);

  /** A {@code boolean}. */
  public static final Type BOOLEAN = new Type(Kind.BOOLEAN, 0);

  /** A {@link String} of up to 262,144 characters. */
  public static final Type STRING = new Type(Kind.STRING, 0);

  /** A {@link java.time.LocalDate}. */
  public static final Type DATE = new Type(Kind.DATE, 0);

  /** A {@link java.time.LocalDateTime}, to the microsecond. */
  public static final Type TIMESTAMP = new Type(Kind.TIMESTAMP, 0);

  /** A {@link java.time.Instant}, to the microsecond. */
  public static final Type TIMESTAMPTZ = new Type(Kind.TIMESTAMPTZ, 0);

  /** A {@link java.util.UUID}. They sort as their texts do, and not as {@code compareTo} does. */
  public static final Type UUID = new Type(Kind.UUID, 0);

  /**
   * A {@code byte[]} of up to 262,144 bytes, compared by content. The store copies each array that
   * it takes or gives.
   */
  public static final Type BYTES = new Type(Kind.BYTES, 0);

  /** The most digits after a decimal's point. */
  public static final int MAX_SCALE = 18;

  /**
   * Checks the scale.
   *
   * @param kind the kind of value
   * @param scale the digits after the point of a decimal, and else 0
   */
  public Type {
    if (scale < 0 || scale > (Objects.requireNonNull(kind) == Kind.DECIMAL ? MAX_SCALE : 0)) {
      throw Refusal.INVALID_ARGUMENT.of("A " + kind + " cannot have a scale of " + scale);
    }
  }

  /**
   * {@return the type of exact numbers whose digits, without the point, fit in an integer}
   *
   * @param scale the digits after the point, from 0 to 18
   */
  public static Type decimal(int scale) {
    return new Type(Kind.DECIMAL, scale);
  }

  @Override
  public String toString() {
    return kind == Kind.DECIMAL ? "DECIMAL(18," + scale + ")" : kind.name();
  }

  /** The kinds of value. Files name them, so a name never changes; more may come. */
  public enum Kind {
    /** See {@link Type#INTEGER}. */
    INTEGER,
    /** See {@link Type#decimal}. */
    DECIMAL,
    /** See {@link Type#NUMERIC}. */
    NUMERIC,
    /** See {@link Type#DOUBLE}. */
    DOUBLE,
    /** See {@link Type#BOOLEAN}. */
    BOOLEAN,
    /** See {@link Type#STRING}. */
    STRING,
    /** See {@link Type#DATE}. */
    DATE,
    /** See {@link Type#TIMESTAMP}. */
    TIMESTAMP,
    /** See {@link Type#TIMESTAMPTZ}. */
    TIMESTAMPTZ,
    /** See {@link Type#UUID}. */
    UUID,
    /** See {@link Type#BYTES}. */
    BYTES
  }
}
