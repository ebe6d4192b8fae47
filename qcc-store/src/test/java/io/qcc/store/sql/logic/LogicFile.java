package io.qcc.store.sql.logic;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads the SQL of a file in the format of sqllogictest. Its expected results are left out. */
final class LogicFile {
  private LogicFile() {}

  /**
   * A statement or a query.
   *
   * @param sorted whether the file holds the query to the order of its rows
   */
  record Entry(String sql, boolean query, boolean sorted) {}

  static List<Entry> read(BufferedReader lines) throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (String line = lines.readLine(); line != null; line = lines.readLine()) {
      boolean query = line.startsWith("query ");
      if (query || line.startsWith("statement ok")) {
        String sql = sqlOf(lines);
        entries.add(new Entry(sql, query, line.contains("nosort") && sql.contains("ORDER BY")));
      }
    }
    return entries;
  }

  private static String sqlOf(BufferedReader lines) throws IOException {
    StringBuilder sql = new StringBuilder();
    for (String line = lines.readLine();
        line != null && !line.isBlank() && !line.equals("----");
        line = lines.readLine()) {
      sql.append(line).append('\n');
    }
    return sql.toString().strip();
  }
}
