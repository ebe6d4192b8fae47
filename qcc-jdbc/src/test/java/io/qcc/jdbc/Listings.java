package io.qcc.jdbc;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Reads the results of DatabaseMetaData in tests. */
final class Listings {
  private Listings() {}

  /** Returns some columns of each row with spaces between them, and closes the result. */
  static List<String> lines(ResultSet result, String columns) throws SQLException {
    try (result) {
      List<String> lines = new ArrayList<>();
      while (result.next()) {
        StringJoiner line = new StringJoiner(" ");
        for (String column : columns.split(" ", -1)) {
          line.add(String.valueOf(result.getObject(column)));
        }
        lines.add(line.toString());
      }
      return lines;
    }
  }
}
