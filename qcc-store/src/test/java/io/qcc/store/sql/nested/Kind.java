package io.qcc.store.sql.nested;

import java.util.List;

/** What a value may be compared with. Fractions are quarters, so that even doubles add exactly. */
enum Kind {
  /** A number that few rows share, so that large tables can be joined on it. */
  KEY("bigint"),
  INTEGER("bigint"),
  /** A number of any type. */
  NUMBER("decimal(18,2)"),
  STRING("varchar"),
  DATE("date"),
  BOOLEAN("boolean");

  private final String type;

  Kind(String type) {
    this.type = type;
  }

  static Kind any(Dice dice) {
    return dice.pick(List.of(INTEGER, INTEGER, INTEGER, NUMBER, NUMBER, STRING, DATE, BOOLEAN));
  }

  static Kind ordered(Dice dice) {
    return dice.pick(List.of(INTEGER, INTEGER, NUMBER, NUMBER, STRING, DATE));
  }

  boolean includes(Kind other) {
    return this == other || (this == NUMBER && other == INTEGER);
  }

  String literal(Dice dice) {
    if (dice.oneIn(9)) {
      return "cast(null as " + type + ")";
    }
    return switch (this) {
      case KEY, INTEGER -> Integer.toString(dice.below(5));
      // With fewer digits, DuckDB would round the values that it unites with a sum of these.
      case NUMBER -> dice.below(4) + dice.pick(".00", ".000", ".50", ".25");
      case STRING -> dice.pick("''", "'a'", "'ab'", "'b'", "'é'");
      case DATE -> "date '2024-03-0" + (1 + dice.below(5)) + "'";
      case BOOLEAN -> dice.pick("true", "false");
    };
  }
}
