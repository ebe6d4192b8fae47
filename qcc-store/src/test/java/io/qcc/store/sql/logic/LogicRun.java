package io.qcc.store.sql.logic;

import io.qcc.store.Query;
import io.qcc.store.Store;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs the entries of one file on a store and on DuckDB, and tallies how they compare. */
final class LogicRun implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(20);

  /** The engines add doubles in different orders. */
  private static final MathContext DIGITS = new MathContext(11);

  private final Store store = Store.inMemory();
  private final Connection oracle = DriverManager.getConnection("jdbc:duckdb:");
  private final String file;
  private final Tally tally;

  /** After one, the two have different data, and no query of the file counts as answered. */
  private String refusedStatement = "";

  LogicRun(String file, Tally tally) throws SQLException {
    this.file = file;
    this.tally = tally;
    tell("set threads = 1");
  }

  void statement(String sql) {
    // A FLOAT column is a DOUBLE here, and the data must be the same.
    if (tell(sql.startsWith("CREATE TABLE") ? Difference.withDoubles(sql) : sql)) {
      try {
        store.execute(Difference.forStore(sql)).close();
      } catch (IllegalArgumentException e) {
        refusedStatement = describe(sql, e.getMessage());
        tally.add(Tally.REFUSED_STATEMENT, refusedStatement);
      }
    }
  }

  void query(LogicFile.Entry query) {
    Optional<List<String>> expected = ask(query.sql(), query.sorted());
    if (expected.isEmpty()) {
      tally.add(Tally.NOT_JUDGED, "");
      return;
    } else if (!refusedStatement.isEmpty()) {
      tally.add(Tally.REFUSED, refusedStatement);
      return;
    }
    List<String> actual;
    try {
      actual =
          textOf(store.execute(Query.of(query.sql()).timeout(PATIENCE)).toList(), query.sorted());
    } catch (IllegalArgumentException | ArithmeticException e) {
      tally.add(Tally.REFUSED, describe(query.sql(), e.getMessage()));
      return;
    }
    if (actual.equals(expected.get())) {
      tally.add(Tally.SAME, "");
      return;
    }
    // The differences add up, so the one that is counted is the last that was needed.
    String sql = query.sql();
    for (Difference difference : Difference.values()) {
      sql = difference.undo(sql);
      if (ask(sql, query.sorted()).equals(Optional.of(actual))) {
        tally.add(difference.name(), "");
        return;
      }
    }
    tally.add(Tally.WRONG, describe(query.sql(), brief(actual) + ", not " + brief(expected.get())));
  }

  @Override
  public void close() throws SQLException {
    store.close();
    oracle.close();
  }

  private boolean tell(String sql) {
    try (Statement statement = oracle.createStatement()) {
      statement.execute(sql);
      return true;
    } catch (SQLException refused) {
      return false;
    }
  }

  private Optional<List<String>> ask(String sql, boolean sorted) {
    try (Statement statement = oracle.createStatement()) {
      statement.setQueryTimeout((int) PATIENCE.toSeconds());
      ResultSet result = statement.executeQuery(sql);
      int width = result.getMetaData().getColumnCount();
      List<List<Object>> rows = new ArrayList<>();
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        for (int column = 1; column <= width; column++) {
          row.add(result.getObject(column));
        }
        rows.add(row);
      }
      return Optional.of(textOf(rows, sorted));
    } catch (SQLException refused) {
      return Optional.empty();
    }
  }

  private String describe(String sql, String outcome) {
    return outcome + "\n    " + file + ": " + sql.replaceAll("\\s+", " ");
  }

  private static List<String> brief(List<String> rows) {
    return rows.subList(0, Math.min(rows.size(), 5));
  }

  private static List<String> textOf(List<List<Object>> rows, boolean sorted) {
    List<String> text =
        rows.stream().map(row -> row.stream().map(LogicRun::textOf).toList().toString()).toList();
    return sorted ? text : text.stream().sorted().toList();
  }

  private static String textOf(Object value) {
    if (!(value instanceof Number number) || !Double.isFinite(number.doubleValue())) {
      return String.valueOf(value);
    }
    BigDecimal exact = new BigDecimal(number.toString());
    boolean rounded = value instanceof Double || value instanceof Float;
    return (rounded ? exact.round(DIGITS) : exact).stripTrailingZeros().toPlainString();
  }
}
