package io.qcc.store.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Calls functions on random arguments, here and in DuckDB. */
class FunctionsDifferentialTest {
  private static final long SEED = Long.getLong("seed", 18);
  private static final int ROUNDS = Integer.getInteger("rounds", 150);
  private static final String[] LETTERS = {"a", "a", "b", "B", "1", " ", "\n", "é", "É", "😀", "-"};
  private static final String[] STEPS =
      "a a b B é 😀 . \\d \\w \\W \\s \\- [ab] [^a] [a-c1] []a] [a-] [[:alpha:]] [^[:digit:]\\s] \\pL \\P{Ll} \\x61 \\n"
          .split(" ");

  private static Connection duckDb;

  private final Random random = new Random(SEED);

  @BeforeAll
  static void connect() throws SQLException {
    duckDb = DriverManager.getConnection("jdbc:duckdb:");
  }

  @AfterAll
  static void disconnect() throws SQLException {
    duckDb.close();
  }

  @Test
  void regularExpressions() throws SQLException {
    for (int i = 0; i < ROUNDS; i++) {
      String pattern = pick("", "", "", "(?m)", "(?i)") + "(" + pattern(2) + ")" + pattern(1);
      String options = pick("c", "c", "i", "s");
      String text = text(10);
      compare(
          List.of("regexp_matches", text, pattern, options),
          List.of("regexp_full_match", text(2), pattern, options),
          List.of("regexp_full_match", text(3), "(" + pattern + ")" + pick("*", "+", "{2}")),
          List.of("regexp_extract", text, pattern, random.nextInt(2), options),
          List.of("regexp_replace", text, pattern, "<\\1\\\\\\0>", options + pick("", "g")),
          List.of("regexp_replace", text, text(1), "_", "lg"));
    }
  }

  @Test
  void strings() throws SQLException {
    for (int i = 0; i < ROUNDS; i++) {
      String text = text(8);
      int count = random.nextInt(19) - 9;
      compare(
          List.of("substring", text, random.nextInt(10), random.nextInt(10)),
          List.of(pick("left", "right"), text, count),
          List.of(pick("trim", "ltrim", "rtrim"), text, text(8)),
          List.of(pick("lpad", "rpad"), text, count, text(2) + "x"),
          List.of("split_part", text, text(1), count / 3),
          List.of("replace", text, text(1), text(2)),
          List.of("strpos", text, text(1)));
    }
  }

  @Test
  void numbers() throws SQLException {
    for (int i = 0; i < ROUNDS; i++) {
      double positive = Math.exp(10 * random.nextGaussian());
      double small = 2 * random.nextDouble() - 1;
      compare(
          List.of(pick("ln", "log", "log2", "log10", "cbrt", "atan"), positive),
          List.of(pick("exp", "sin", "cos", "tan", "asin", "acos", "degrees", "radians"), small),
          List.of("log", 2 + random.nextInt(9), positive),
          List.of("atan2", small, positive),
          List.of(pick("sign", "trunc"), 100 * small));
    }
  }

  @Test
  void aDoubleIsRoundedAsItPrints() {
    for (int i = 0; i < 20_000; i++) {
      double value =
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(8))
              .doubleValue();
      int digits = random.nextInt(8);
      BigDecimal printed = BigDecimal.valueOf(value);
      assertThat(
              List.of(ours(List.of("round", value, digits)), ours(List.of("trunc", value, digits))))
          .as("seed %d: %s to %d digits", SEED, value, digits)
          .containsExactly(
              printed.setScale(digits, RoundingMode.HALF_UP).doubleValue(),
              printed.setScale(digits, RoundingMode.DOWN).doubleValue());
    }
  }

  /** Each call is a function's name and then its arguments. */
  private static void compare(List<?>... calls) throws SQLException {
    List<String> items = new ArrayList<>();
    List<Object> values = new ArrayList<>();
    for (List<?> call : calls) {
      items.add(
          call.get(0) + "(" + String.join(",", Collections.nCopies(call.size() - 1, "?")) + ")");
      values.addAll(call.subList(1, call.size()));
    }
    try (PreparedStatement select = duckDb.prepareStatement("select " + String.join(",", items))) {
      for (int i = 0; i < values.size(); i++) {
        select.setObject(i + 1, values.get(i));
      }
      try (ResultSet row = select.executeQuery()) {
        row.next();
        for (int i = 0; i < calls.length; i++) {
          requireSame(calls[i], row.getObject(i + 1));
        }
      }
    }
  }

  private static void requireSame(List<?> call, Object expected) {
    String description = "seed " + SEED + ": " + call;
    if (expected instanceof Number number) {
      assertThat(((Number) ours(call)).doubleValue())
          .as(description)
          .isCloseTo(number.doubleValue(), withinPercentage(1e-12));
    } else {
      assertThat(ours(call)).as(description).isEqualTo(expected);
    }
  }

  private static Object ours(List<?> call) {
    List<Expr> arguments = call.stream().skip(1).<Expr>map(Typing::constant).toList();
    return new Evaluator(QueryBudget.unlimited())
        .evaluate(FunctionRegistry.call((String) call.get(0), arguments));
  }

  /** A repeated group takes a character, since engines differ on what an empty round captures. */
  private String pattern(int depth) {
    StringBuilder pattern = new StringBuilder();
    for (int parts = random.nextInt(4); parts > 0; parts--) {
      int kind = random.nextInt(10);
      if (kind < 2) {
        pattern.append(pick("^", "$", "\\b", "|", "|", "|"));
      } else {
        String step = pick(STEPS);
        boolean nests = kind < 5 && depth > 0;
        pattern.append(nests ? pick("(", "(?:") + step + "(?:" + pattern(depth - 1) + "))" : step);
        pattern.append(pick("", "", "*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,}"));
      }
    }
    return pattern.toString();
  }

  private String text(int most) {
    return String.join(
        "", Stream.generate(() -> pick(LETTERS)).limit(random.nextInt(most + 1)).toList());
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
