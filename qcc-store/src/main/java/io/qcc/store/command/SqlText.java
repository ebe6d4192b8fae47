package io.qcc.store.command;

import io.qcc.store.schema.Type;
import io.qcc.store.value.TypeNames;
import io.qcc.store.value.Values;

/** Reads types and writes values exactly as SQL does, so that the command agrees with it. */
public final class SqlText {
  private SqlText() {}

  /**
   * Returns the type that has this name in SQL.
   *
   * @throws IllegalArgumentException if there is none
   */
  public static Type parseType(String name) {
    return TypeNames.parse(name);
  }

  /** Returns a value as a cast to a string gives it: numbers in full, and dates in ISO form. */
  public static String format(Object value) {
    return Values.text(value);
  }
}
