package io.qcc.store.session;

import io.qcc.store.core.TableDescriptor;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TransactionRunner;
import java.lang.System.Logger.Level;
import java.util.HashSet;
import java.util.Set;

/**
 * Makes it loud when a body runs a query that it probably takes for a part of its transaction. Such
 * a query reads a snapshot, so the code is wrong unless something else excludes the other writers,
 * and the store cannot tell. Thread-safe.
 */
public final class QueriesInBodies {
  public static final int MAX_WARNINGS = 100;
  private static final int MAX_SHOWN_CHARS = 200;

  private final TransactionRunner runner;
  private final boolean strict;

  /** The statements that have been warned of. Guarded by itself. */
  private final Set<Statement> warned = new HashSet<>();

  QueriesInBodies(TransactionRunner runner, boolean strict) {
    this.runner = runner;
    this.strict = strict;
  }

  /** Checks any reading of a snapshot, even one that the caller has taken and so knows of. */
  void checkOnSnapshot(String sql) {
    StoreTransaction body = runner.running();
    if (body != null && body.isOrdered()) {
      report(
          sql,
          "A query in an entry of the ordered log reads a snapshot, outside the entry, so its answer"
              + " depends on timing and replicas can differ. Declare its rows, prefixes or tables,"
              + " and run it with Workspace.execute.");
    }
  }

  /** Checks a query that takes its own snapshot. */
  void checkOnStore(String sql, QueryPlan query) {
    StoreTransaction body = runner.running();
    if (body == null || body.isOrdered()) {
      return;
    }
    for (String table : query.reads()) {
      TableDescriptor found = body.catalog().tables.get(table);
      if (found != null && body.declaration().writes(found.handle())) {
        report(
            sql,
            "A query of table "
                + shown(table)
                + ", in a body that writes it, reads committed state outside the transaction. It does"
                + " not see the body's writes, and others can change what it found before the commit."
                + " Declare its rows, prefixes or tables, and run it with Workspace.execute.");
        return;
      }
    }
  }

  private void report(String sql, String risk) {
    Statement statement = new Statement(shown(sql), sql.hashCode());
    if (strict) {
      throw Obstacle.INSIDE_TRANSACTION.of(risk + " The query: " + statement.start);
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
  static String shown(String text) {
    String start =
        text.length() > MAX_SHOWN_CHARS ? text.substring(0, MAX_SHOWN_CHARS) + "..." : text;
    return start.replaceAll("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Z}]+", " ").strip();
  }

  /** A statement may be a megabyte long, so only its start and its hash are kept. */
  private record Statement(String start, int hash) {}
}
