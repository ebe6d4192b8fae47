package io.qcc.store.sql.syntax;

import org.jspecify.annotations.Nullable;

/**
 * A stretch of a statement's text that a rename may have to rewrite.
 *
 * @param end the offset after its last character
 * @param qualifier the table that is written before a column, if any
 */
public record Mention(Kind kind, int start, int end, @Nullable String qualifier, String name) {
  /** What stands there. */
  public enum Kind {
    TABLE,
    /** The alias of the table that was mentioned just before, in FROM. */
    TABLE_ALIAS,
    COLUMN,
    /** An item of the select list that has no alias, and so is named by its text. */
    UNNAMED_OUTPUT
  }

  public boolean is(Kind wantedKind, String wantedName) {
    return kind == wantedKind && name.equalsIgnoreCase(wantedName);
  }
}
