package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import java.util.List;
import java.util.stream.Stream;

/** What must be kept of each group for an aggregate. A sum has a count too, and so serves AVG. */
record Measure(Kind kind, Expr arg) {
  static final Measure ROWS = new Measure(Kind.COUNT, Expr.Constant.TRUE);

  enum Kind {
    COUNT,
    SUM,
    MIN,
    MAX,
    DISTINCT
  }

  static Measure of(Expr.Aggregate aggregate) {
    Kind kind =
        switch (aggregate.function()) {
          case MIN -> Kind.MIN;
          case VAR_SAMP,
              VAR_POP,
              COVAR_SAMP,
              COVAR_POP,
              CORR,
              PERCENTILE_CONT,
              PERCENTILE_DISC,
              STRING_AGG ->
              throw new AssertionError(aggregate);
          case MAX -> Kind.MAX;
          case COUNT -> aggregate.distinct() ? Kind.DISTINCT : Kind.COUNT;
          case SUM, AVG -> aggregate.distinct() ? Kind.DISTINCT : Kind.SUM;
        };
    return new Measure(kind, aggregate.arg());
  }

  /** The first is always the count of rows. */
  static List<Measure> of(List<Expr.Aggregate> aggregates) {
    return Stream.concat(Stream.of(ROWS), aggregates.stream().map(Measure::of)).distinct().toList();
  }

  boolean canBeSubtracted() {
    return kind == Kind.COUNT || kind == Kind.SUM;
  }
}
