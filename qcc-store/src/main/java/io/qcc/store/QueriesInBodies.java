package io.qcc.store;

import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Makes it loud when a body runs a query that it probably takes for a part of its transaction. Such
 * a query reads a snapshot, so the code is wrong unless something else excludes the other writers,
 * and the store cannot tell. Thread-safe.
 */
final class QueriesInBodies {
  static final int MAX_WARNINGS = 100;
  private static final int MAX_SHOWN_CHARS = 200;

  private final Transactions transactions;
  private final boolean strict;

  /** The statements that have been warned of. Guarded by itself. */
  private final Set<Statement> warned = new HashSet<>();

  QueriesInBodies(Transactions transactions, boolean strict) {
    this.transactions = transactions;
    this.strict = strict;
  }

  /** For a query on a snapshot that the caller has taken, and so knows of. */
  void checkOnSnapshot(String sql) {
    Copies body = transactions.running();
    if (body != null && body.ordered) {
      report(
          sql,
          "A query in an entry of the ordered log reads a snapshot, outside the entry, so its answer"
              + " depends on timing and replicas can differ. Declare the rows, or the whole table,"
              + " and read them from the Workspace.");
    }
  }

  /** For a query that takes its own snapshot. The tables are asked for only inside a body. */
  void checkOnStore(String sql, Supplier<Set<String>> tablesRead) {
    Copies body = transactions.running();
    RowSet declared = body == null || body.ordered ? null : body.declared;
    if (declared == null) {
      return;
    }
    Set<String> read = tablesRead.get();
    for (int number = 0; number < declared.tableCount; number++) {
      String table = declared.tables[number].name();
      if (read.stream().anyMatch(table::equalsIgnoreCase) && declared.writes(number)) {
        report(
            sql,
            "A query of table "
                + shown(table)
                + ", in a body that writes it, reads a new snapshot outside the transaction. It does"
                + " not see the body's writes, and others can change what it found before the commit."
                + " Declare the rows, or the whole table, and read them from the Workspace; or let"
                + " all such bodies write one row, and query store.snapshot().");
        return;
      }
    }
  }

  private void report(String sql, String risk) {
    Statement statement = new Statement(shown(sql), sql.hashCode());
    if (strict) {
      throw new IllegalStateException(risk + " The query: " + statement.start);
    }
    boolean last;
    synchronized (warned) {
      if (warned.size() == MAX_WARNINGS || !warned.add(statement)) {
        return;
      }
      last = warned.size() == MAX_WARNINGS;
    }
    System.getLogger("io.qcc.store")
        .log(
            Level.WARNING,
            risk
                + " Store.builder().strict() makes this an error."
                + (last ? " No more statements will be warned of." : "")
                + " The query: "
                + statement.start);
  }

  /** The text is the user's, so it must not be able to start a line of the log. */
  private static String shown(String text) {
    String start =
        text.length() > MAX_SHOWN_CHARS ? text.substring(0, MAX_SHOWN_CHARS) + "..." : text;
    return start.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Z}]+", " ").strip();
  }

  /** A statement may be a megabyte long, so only its start and its hash are kept. */
  private record Statement(String start, int hash) {}
}
