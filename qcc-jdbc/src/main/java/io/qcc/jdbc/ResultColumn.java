package io.qcc.jdbc;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;

/** A column of a result. */
record ResultColumn(String name, ColumnType type, int scale) {
  private static final int MICROSECOND_DIGITS = 6;

  ResultColumn(String name, ColumnType type) {
    this(name, type, 0);
  }

  static ResultColumn of(Schema.Field field) {
    return new ResultColumn(field.name(), ColumnType.of(field.type()), scaleOf(field.type()));
  }

  /** Returns the digits after the point, of a number or of a time's seconds. */
  static int scaleOf(Type type) {
    return type.equals(Type.TIMESTAMP) || type.equals(Type.TIMESTAMPTZ)
        ? MICROSECOND_DIGITS
        : type.scale();
  }
}
