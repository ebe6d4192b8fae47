package io.qcc.bench.tpch;

import java.util.List;

/** A query on TPC-H's tables, whose ORDER BY leaves no two rows of its answer tied. */
public record NamedQuery(String name, String description, String sql) {
  /** Returns TPC-H's own 22 queries. */
  public static List<NamedQuery> tpch() {
    return TpchQueries.read();
  }

  /** Returns a dozen queries of kinds that TPC-H lacks. */
  public static List<NamedQuery> shapes() {
    return Shapes.ALL;
  }
}
