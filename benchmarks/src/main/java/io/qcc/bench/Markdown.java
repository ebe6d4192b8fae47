package io.qcc.bench;

import io.qcc.bench.compare.Outcome;
import io.qcc.bench.compare.Spread;
import java.util.Locale;

/** Writes an outcome as a Markdown table. */
final class Markdown {
  private static final String ROW = "| %-24s | %13s | %-22s | %-12s | %9s | %9s | %7s | %9s |%n";

  private Markdown() {}

  static String legend() {
    return String.format(
        Locale.ROOT,
        "Java %s on %d processors. A ratio is the first contender's throughput over that line's."
            + " Aborts, and bytes allocated, are for each operation.%n",
        Runtime.version(),
        Runtime.getRuntime().availableProcessors());
  }

  static String of(Outcome outcome) {
    StringBuilder text = new StringBuilder("### " + outcome.id() + ": " + outcome.work() + "\n\n");
    text.append(
        ROW.formatted(
            "",
            "per second",
            "ratio (least-most)",
            "target",
            "p50 µs",
            "p99 µs",
            "aborts",
            "bytes"));
    text.append("|---|--:|---|---|--:|--:|--:|--:|\n");
    for (Outcome.Line line : outcome.lines()) {
      text.append(
          ROW.formatted(
              line.name(),
              number(line.perSecond().median(), line.perSecond().median() < 1000 ? 2 : 0),
              line.equals(outcome.lines().get(0)) ? "" : ratio(line.ratio()),
              verdict(line),
              number(line.p50Micros(), 1),
              number(line.p99Micros(), 1),
              number(line.abortsEach(), 4),
              number(line.bytesEach(), 0)));
    }
    return text.toString();
  }

  private static String ratio(Spread ratio) {
    return String.format(
        Locale.ROOT, "%.2fx (%.2f-%.2f)", ratio.median(), ratio.min(), ratio.max());
  }

  private static String verdict(Outcome.Line line) {
    if (Double.isNaN(line.target())) {
      return "";
    }
    return number(line.target(), 2) + (line.ratio().median() >= line.target() ? " met" : " MISSED");
  }

  private static String number(double value, int decimals) {
    return Double.isNaN(value) ? "" : String.format(Locale.ROOT, "%,." + decimals + "f", value);
  }
}
