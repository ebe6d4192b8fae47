package io.qcc.store.model;

import java.util.List;
import java.util.Locale;

/** The tables of the {@link Venue}. Beside its key, each has a price and a code. */
enum Relation {
  /** Its key has prefixes of two lengths. */
  SEATS(List.of("hall", "starts", "seat"), "code"),
  /** Its key is generated, and an accumulation alone can repeat one of its unique values. */
  TICKETS(List.of("id"), "code, {price}");

  final List<String> keyColumns;
  final String uniqueColumns;

  Relation(List<String> keyColumns, String uniqueColumns) {
    this.keyColumns = keyColumns;
    this.uniqueColumns = uniqueColumns;
  }

  String firstName() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns what stands for the table's present name in a statement. */
  @Override
  public String toString() {
    return "{" + firstName() + "}";
  }
}
