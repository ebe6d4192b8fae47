package io.qcc.store.metrics;

import jdk.jfr.Description;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.Threshold;

/** The event of a statement that took long. It has the text, and no value of a parameter. */
@Name("io.qcc.SlowStatement")
@Label("Slow Statement")
@Description("A statement of SQL took long")
@Threshold("20 ms")
final class SlowStatementEvent extends StoreEvent {
  private static final int MAX_CHARS = 2000;

  @Label("SQL")
  @Description("The statement as it was written, or its first 2,000 characters")
  final String sql;

  @Label("Phase")
  @Description("execute for the call, and fetch from the first row that is asked for to the last")
  final String phase;

  private SlowStatementEvent(String sql, String phase) {
    this.sql = sql;
    this.phase = phase;
  }

  static Trace open(String sql, String phase) {
    String shown = sql.length() > MAX_CHARS ? sql.substring(0, MAX_CHARS) + "..." : sql;
    return new SlowStatementEvent(shown, phase).beginIfEnabled();
  }
}
