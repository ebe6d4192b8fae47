package io.qcc.jdbc;

import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.sql.Date;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.OffsetDateTime;
import java.util.UUID;

/** A type as JDBC sees it. The name of each constant is one that the store's SQL takes. */
enum ColumnType {
  /** Only the results of metadata have this type and the next. */
  SMALLINT(Types.SMALLINT, Short.class, 5, 6),
  INT(Types.INTEGER, Integer.class, 10, 11),
  BIGINT(Types.BIGINT, Long.class, 19, 20),
  DECIMAL(Types.DECIMAL, BigDecimal.class, 18, 21),
  NUMERIC(Types.NUMERIC, BigDecimal.class, 1000, 1002),
  DOUBLE(Types.DOUBLE, Double.class, 17, 24),
  BOOLEAN(Types.BOOLEAN, Boolean.class, 1, 5),
  VARCHAR(Types.VARCHAR, String.class, 262_144, 262_144),
  DATE(Types.DATE, Date.class, 10, 10),
  TIMESTAMP(Types.TIMESTAMP, Timestamp.class, 26, 26),
  TIMESTAMPTZ(Types.TIMESTAMP_WITH_TIMEZONE, OffsetDateTime.class, 29, 29),
  UUID(Types.OTHER, UUID.class, 36, 36),
  VARBINARY(Types.VARBINARY, byte[].class, 262_144, 524_290);

  final int jdbcType;

  /** The class of what {@code getObject} gives. */
  final Class<?> javaClass;

  /** The most digits of a number, bytes of a binary value, or characters of any other. */
  final int precision;

  final int displaySize;

  ColumnType(int jdbcType, Class<?> javaClass, int precision, int displaySize) {
    this.jdbcType = jdbcType;
    this.javaClass = javaClass;
    this.precision = precision;
    this.displaySize = displaySize;
  }

  static ColumnType of(Type type) {
    return switch (type.kind()) {
      case INTEGER -> BIGINT;
      case DECIMAL -> DECIMAL;
      case NUMERIC -> NUMERIC;
      case DOUBLE -> DOUBLE;
      case BOOLEAN -> BOOLEAN;
      case STRING -> VARCHAR;
      case DATE -> DATE;
      case TIMESTAMP -> TIMESTAMP;
      case TIMESTAMPTZ -> TIMESTAMPTZ;
      case UUID -> UUID;
      case BYTES -> VARBINARY;
    };
  }

  boolean isNumber() {
    return Number.class.isAssignableFrom(javaClass);
  }
}
