package io.qcc.store.command;

import io.qcc.store.sql.parse.ScriptLexer;
import io.qcc.store.sql.parse.TransactionControl;

/** What a statement sets out to do, as far as its first words tell. It may still be invalid. */
public enum StatementKind {
  /** A query, or a text that is no statement at all. Neither changes anything. */
  QUERY,
  /** An INSERT, an UPDATE or a DELETE. */
  CHANGE,
  CREATE_TABLE,
  DROP,
  /** Any other CREATE, or an ALTER. */
  OTHER_DEFINITION,
  BEGIN,
  COMMIT,
  ROLLBACK;

  /**
   * Returns the kind of a statement.
   *
   * @throws IllegalArgumentException if it is a form of BEGIN, COMMIT or ROLLBACK that QCC lacks
   */
  public static StatementKind of(String sql) {
    return switch (ScriptLexer.verbOf(sql)) {
      case "insert", "update", "delete" -> CHANGE;
      case "create table" -> CREATE_TABLE;
      case "drop" -> DROP;
      case "create", "alter" -> OTHER_DEFINITION;
      default -> TransactionControl.of(sql).map(StatementKind::ofControl).orElse(QUERY);
    };
  }

  /** Returns whether it is a CREATE, an ALTER or a DROP. */
  public boolean changesSchema() {
    return this == CREATE_TABLE || this == DROP || this == OTHER_DEFINITION;
  }

  /** Returns whether it may change rows or the schema. */
  public boolean writes() {
    return this == CHANGE || changesSchema();
  }

  private static StatementKind ofControl(TransactionControl control) {
    return switch (control) {
      case BEGIN -> BEGIN;
      case COMMIT -> COMMIT;
      case ROLLBACK -> ROLLBACK;
    };
  }
}
