package io.qcc.store.sql.nested;

import io.qcc.store.Result;
import java.math.BigDecimal;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The rows of a result as text, in which equal numbers are alike whatever their types. */
record Answer(List<String> rows) {
  static Answer of(Result result) {
    return new Answer(result.toList().stream().map(Answer::textOf).toList());
  }

  static Answer of(ResultSet result) throws SQLException {
    int width = result.getMetaData().getColumnCount();
    List<String> rows = new ArrayList<>();
    while (result.next()) {
      List<Object> row = new ArrayList<>();
      for (int column = 1; column <= width; column++) {
        row.add(result.getObject(column));
      }
      rows.add(textOf(row));
    }
    return new Answer(rows);
  }

  /** Returns the rows in one fixed order, unless the query has given them one. */
  Answer comparable(boolean sorted) {
    return sorted ? this : new Answer(rows.stream().sorted().toList());
  }

  /** Tells where another answer first differs, without printing all of a large one. */
  String differenceFrom(Answer other) {
    int same = 0;
    while (same < Math.min(rows.size(), other.rows.size())
        && rows.get(same).equals(other.rows.get(same))) {
      same++;
    }
    return "after %d equal rows, %s of %d, and not %s of %d"
        .formatted(same, from(same), rows.size(), other.from(same), other.rows.size());
  }

  private List<String> from(int first) {
    return rows.subList(first, Math.min(rows.size(), first + 4));
  }

  private static String textOf(List<Object> row) {
    return row.stream()
        .map(
            value ->
                value instanceof Number
                    ? new BigDecimal(value.toString()).stripTrailingZeros().toPlainString()
                    : value)
        .toList()
        .toString();
  }
}
