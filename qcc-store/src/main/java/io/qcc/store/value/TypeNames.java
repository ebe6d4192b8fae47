package io.qcc.store.value;

import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The names by which SQL and the command line know the types. */
public final class TypeNames {
  private static final Pattern TYPE =
      Pattern.compile("([A-Z][A-Z0-9 ]*?) *(?:\\( *(\\d{1,4}) *(?:, *(\\d{1,4}) *)?\\))?");

  private TypeNames() {}

  /** Returns the type of a name in SQL. */
  public static Type parse(String name) {
    Matcher parts = TYPE.matcher(name.strip().toUpperCase(Locale.ROOT));
    return switch (parts.matches() ? parts.group(1) : "") {
      case "INTEGER",
          "INT",
          "BIGINT",
          "SMALLINT",
          "TINYINT",
          "LONG",
          "SIGNED",
          "INT2",
          "INT4",
          "INT8" ->
          Type.INTEGER;
      case "DOUBLE", "DOUBLE PRECISION", "FLOAT", "REAL", "FLOAT4", "FLOAT8" -> Type.DOUBLE;
      case "BOOLEAN", "BOOL" -> Type.BOOLEAN;
      case "STRING", "VARCHAR", "TEXT", "CHAR", "CHARACTER", "CHARACTER VARYING" -> Type.STRING;
      case "DATE" -> Type.DATE;
      case "TIMESTAMP", "DATETIME", "TIMESTAMP WITHOUT TIME ZONE" -> Type.TIMESTAMP;
      case "TIMESTAMPTZ", "TIMESTAMP WITH TIME ZONE" -> Type.TIMESTAMPTZ;
      case "UUID" -> Type.UUID;
      case "BYTES", "BYTEA", "BLOB", "VARBINARY" -> Type.BYTES;
      case "HUGEINT" -> Type.NUMERIC;
      case "DECIMAL", "NUMERIC" -> decimal(parts.group(2), parts.group(3));
      default -> throw Refusal.NOT_SUPPORTED.of("The type " + name + " is not supported");
    };
  }

  private static Type decimal(@Nullable String precision, @Nullable String scale) {
    int digits = scale == null ? 0 : Integer.parseInt(scale);
    return precision == null
            || digits > Type.MAX_SCALE
            || (Integer.parseInt(precision) > 19 && digits == 0)
        ? Type.NUMERIC
        : Type.decimal(digits);
  }
}
