package io.qcc.bench.duckdb;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rows that an engine gave for a query, in their order. */
public record Answer(List<List<@Nullable Object>> rows) {
  /** The relative error that is allowed where an engine gives a double, as for an average. */
  private static final double TOLERANCE = 1e-9;

  public static Answer of(Connection duck, String sql) throws SQLException {
    try (PreparedStatement query = duck.prepareStatement(sql)) {
      return of(query);
    }
  }

  public static Answer of(PreparedStatement query) throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    try (ResultSet result = query.executeQuery()) {
      int width = result.getMetaData().getColumnCount();
      while (result.next()) {
        List<@Nullable Object> row = new ArrayList<>(width);
        for (int column = 1; column <= width; column++) {
          row.add(result.getObject(column));
        }
        rows.add(row);
      }
    }
    return new Answer(rows);
  }

  /** Throws unless the rows are the same. Numbers are compared by value, whatever their class. */
  public void requireSameAs(Answer expected) {
    if (rows.size() != expected.rows.size()) {
      throw new IllegalStateException(
          "The answer has " + rows.size() + " rows, and not " + expected.rows.size());
    }
    for (int i = 0; i < rows.size(); i++) {
      if (!isSameRow(rows.get(i), expected.rows.get(i))) {
        throw new IllegalStateException(
            "Row " + (i + 1) + " is " + rows.get(i) + ", and not " + expected.rows.get(i));
      }
    }
  }

  private static boolean isSameRow(List<@Nullable Object> left, List<@Nullable Object> right) {
    boolean same = left.size() == right.size();
    for (int i = 0; same && i < left.size(); i++) {
      same =
          Objects.equals(left.get(i), right.get(i))
              || (left.get(i) instanceof Number a
                  && right.get(i) instanceof Number b
                  && isSameNumber(a, b));
    }
    return same;
  }

  private static boolean isSameNumber(Number left, Number right) {
    if (left instanceof Double || right instanceof Double) {
      double error = Math.abs(left.doubleValue() - right.doubleValue());
      return error <= TOLERANCE * Math.abs(right.doubleValue());
    }
    return exact(left).compareTo(exact(right)) == 0;
  }

  private static BigDecimal exact(Number number) {
    return number instanceof Long || number instanceof Integer
        ? BigDecimal.valueOf(number.longValue())
        : new BigDecimal(number.toString());
  }
}
