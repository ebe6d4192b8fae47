package io.qcc.store.command;

import io.qcc.store.schema.Type;
import io.qcc.store.sql.parse.ScriptLexer;
import io.qcc.store.value.TypeNames;
import io.qcc.store.value.Values;

/** Reads and writes text exactly as SQL does, so that the command agrees with it. */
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

  /** Returns a name as a statement must write it, which is in quotes unless it is a plain word. */
  public static String spell(String name) {
    return ScriptLexer.spell(name);
  }

  /** Skips blanks, comments and semicolons from an offset on, and returns the offset after them. */
  public static int startOfStatement(String script, int offset) {
    return ScriptLexer.startOfStatement(script, offset);
  }

  /** Returns the offset of the next semicolon that is in no quote and no comment, or -1. */
  public static int endOfStatement(String script, int offset) {
    return ScriptLexer.endOfStatement(script, offset);
  }
}
