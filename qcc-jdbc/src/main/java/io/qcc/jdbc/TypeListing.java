package io.qcc.jdbc;

import static io.qcc.jdbc.Listing.row;

import io.qcc.store.schema.Type;
import java.sql.DatabaseMetaData;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the rows that describe the types which a column can have. */
final class TypeListing {
  private static final int MICROSECOND_DIGITS = 6;

  /** UTF-8 takes at most this many bytes for each {@code char}. */
  private static final int MAX_CHAR_BYTES = 3;

  private TypeListing() {}

  static Stream<List<?>> types() {
    return Arrays.stream(Type.Kind.values())
        .map(kind -> new Type(kind, 0))
        .sorted(Comparator.comparingInt(type -> ColumnType.of(type).jdbcType))
        .map(TypeListing::describe);
  }

  /** Returns the digits after the point, or null if a type has no fixed number of them. */
  static @Nullable Integer fractionDigits(Type type) {
    return switch (type.kind()) {
      case INTEGER, DECIMAL -> type.scale();
      case TIMESTAMP, TIMESTAMPTZ -> MICROSECOND_DIGITS;
      case NUMERIC, DOUBLE, BOOLEAN, STRING, DATE, UUID, BYTES -> null;
    };
  }

  static @Nullable Integer radix(ColumnType type) {
    return type.isNumber() ? 10 : null;
  }

  static @Nullable Integer octetLength(ColumnType type) {
    return switch (type) {
      case VARCHAR -> type.precision * MAX_CHAR_BYTES;
      case VARBINARY -> type.precision;
      case SMALLINT,
          INT,
          BIGINT,
          DECIMAL,
          NUMERIC,
          DOUBLE,
          BOOLEAN,
          DATE,
          TIMESTAMP,
          TIMESTAMPTZ,
          UUID ->
          null;
    };
  }

  private static List<?> describe(Type stored) {
    ColumnType type = ColumnType.of(stored);
    String prefix = literalPrefix(type);
    Integer digits = fractionDigits(stored);
    int minScale = digits == null ? 0 : digits;
    int maxScale =
        switch (type) {
          case DECIMAL -> Type.MAX_SCALE;
          case NUMERIC -> type.precision;
          case SMALLINT,
              INT,
              BIGINT,
              DOUBLE,
              BOOLEAN,
              VARCHAR,
              DATE,
              TIMESTAMP,
              TIMESTAMPTZ,
              UUID,
              VARBINARY ->
              minScale;
        };
    return row(
        type.name(),
        type.jdbcType,
        type.precision,
        prefix,
        prefix == null ? null : "'",
        type == ColumnType.DECIMAL ? "precision,scale" : null,
        (short) DatabaseMetaData.typeNullable,
        type == ColumnType.VARCHAR,
        (short)
            (type == ColumnType.VARCHAR
                ? DatabaseMetaData.typeSearchable
                : DatabaseMetaData.typePredBasic),
        false,
        type == ColumnType.DECIMAL,
        type == ColumnType.BIGINT,
        null,
        (short) minScale,
        (short) maxScale,
        null,
        null,
        radix(type));
  }

  private static @Nullable String literalPrefix(ColumnType type) {
    return switch (type) {
      case VARCHAR -> "'";
      case VARBINARY -> "x'";
      case DATE, TIMESTAMP, TIMESTAMPTZ, UUID -> type.name() + " '";
      case SMALLINT, INT, BIGINT, DECIMAL, NUMERIC, DOUBLE, BOOLEAN -> null;
    };
  }
}
