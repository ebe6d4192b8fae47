package io.qcc.bench.tpch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** TPC-H's 22 queries, read from the generator's jar. */
final class TpchQueries {
  private TpchQueries() {}

  static List<NamedQuery> read() {
    return IntStream.rangeClosed(1, 22)
        .mapToObj(n -> new NamedQuery("q" + n, "TPC-H query " + n, standardize(textOf(n))))
        .toList();
  }

  /**
   * Respells Presto's literals in standard SQL, and turns the view that query 15 creates into a
   * WITH, so that each query is one statement that only reads.
   */
  private static String standardize(String sql) {
    return sql.replaceAll("(?m)^--.*", "")
        .replaceAll("(?i)\\bdecimal '([\\d.]+)'", "$1")
        .replaceAll("(?i)\\bdate\\(('[\\d-]+')\\)", "DATE $1")
        .replaceFirst("(?i)create or replace view (\\w+) as([^;]+);", "WITH $1 AS ($2)")
        .replace(";", "")
        .strip();
  }

  private static String textOf(int number) {
    String name = "queries/q" + number + ".sql";
    try (InputStream in = Objects.requireNonNull(TpchTable.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
