package io.qcc.bench;

import io.qcc.bench.compare.Comparison;
import io.qcc.bench.compare.LoopContender;
import io.qcc.bench.statement.Page;
import io.qcc.bench.statement.Statements;
import io.qcc.bench.statement.Statements.Engine;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A page of one account's entries out of millions, beside SQLite. */
final class StatementSuite {
  private static final List<Page> WITH_TARGET = List.of(Page.ORDINARY, Page.LARGE);
  private static final double TARGET = 1;

  private StatementSuite() {}

  static List<Comparison> comparisons(Statements data) {
    List<Comparison> all = new ArrayList<>();
    for (Page page : WITH_TARGET) {
      all.add(idle("statement-" + page.id() + "-idle", page, data, TARGET));
    }
    for (Page page : WITH_TARGET) {
      all.add(besideWriters(page, data));
    }
    for (Page page : Page.values()) {
      if (!WITH_TARGET.contains(page)) {
        all.add(idle("statement-other-" + page.id(), page, data, Double.NaN));
      }
    }
    return all;
  }

  private static Comparison idle(String id, Page page, Statements data, double target) {
    return new Comparison(
            id, work(page, data), new LoopContender("QCC", () -> data.idle(page, Engine.QCC)))
        .against(new LoopContender("SQLite", () -> data.idle(page, Engine.SQLITE)), target);
  }

  private static Comparison besideWriters(Page page, Statements data) {
    return new Comparison(
            "statement-" + page.id() + "-writers",
            work(page, data) + ", beside " + Statements.WRITERS + " durable writers",
            new LoopContender("QCC", () -> data.besideWriters(page, Engine.QCC)))
        .against(new LoopContender("SQLite", () -> data.besideWriters(page, Engine.SQLITE)), TARGET)
        .noting(
            () ->
                String.format(
                    Locale.ROOT,
                    "they posted %,d entries in QCC and %,d in SQLite",
                    data.writtenBeside(Engine.QCC),
                    data.writtenBeside(Engine.SQLITE)));
  }

  private static String work(Page page, Statements data) {
    return String.format(Locale.ROOT, "%s, among %,d", page.description(), data.entryCount());
  }
}
