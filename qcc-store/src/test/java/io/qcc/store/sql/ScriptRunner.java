package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs the records of one file in turn, on one store, through the exported API alone. */
final class ScriptRunner implements AutoCloseable {
  private static final Map<String, Class<?>> EXCEPTIONS =
      Map.of(
          "IllegalArgumentException", IllegalArgumentException.class,
          "IllegalStateException", IllegalStateException.class,
          "ArithmeticException", ArithmeticException.class,
          "ConstraintException", ConstraintException.class);

  private final Path folder;
  private Store store;

  /** With no folder, the store is in memory. */
  ScriptRunner(Path folder) throws IOException {
    this.folder = folder;
    this.store = folder == null ? Store.inMemory() : Store.open(folder);
  }

  /** Throws an error that starts with the record's file and line, unless the record holds. */
  void run(Script.Step step) {
    try {
      switch (step.kind()) {
        case "statement" -> {
          Result result = execute(step, "");
          assertThat(result.columns()).isEmpty();
          assertThat(result.toList()).isEmpty();
        }
        case "change" ->
            assertThat(lines(execute(step, ""), true))
                .containsExactly("count: INTEGER", step.directive().get(1));
        case "query" -> query(step);
        case "refused" -> refused(step);
        case "plan" -> plan(step);
        case "reopen" -> {
          store.close();
          store = Store.open(folder);
        }
        default -> throw new AssertionError("unknown directive");
      }
    } catch (IOException | RuntimeException | AssertionError e) {
      String sql = step.sql().substring(0, Math.min(200, step.sql().length()));
      throw new AssertionError(step.place() + ": " + sql + "\n" + e, e);
    }
  }

  @Override
  public void close() {
    store.close();
  }

  /** Returns a result as a file writes it: its header, and then its rows. */
  static List<String> lines(Result result, boolean withNames) {
    List<Schema.Field> columns = result.columns();
    String header =
        columns.stream()
            .map(column -> (withNames ? escaped(column.name()) + ": " : "") + column.type())
            .collect(Collectors.joining(" | "));
    List<String> lines = new ArrayList<>(List.of(header));
    for (List<Object> row : result) {
      assertThat(row).hasSameSizeAs(columns);
      lines.add(
          IntStream.range(0, row.size())
              .mapToObj(i -> shown(row.get(i), columns.get(i).type()))
              .collect(Collectors.joining(" | ")));
    }
    return lines;
  }

  static Object parameter(String written) {
    String[] parts = written.split(" ", 2);
    return switch (parts[0]) {
      case "NULL" -> null;
      case "Long" -> Long.valueOf(parts[1]);
      case "Integer" -> Integer.valueOf(parts[1]);
      case "BigDecimal" -> new BigDecimal(parts[1]);
      case "Double" -> Double.valueOf(parts[1]);
      case "Float" -> Float.valueOf(parts[1]);
      case "Boolean" -> Boolean.valueOf(parts[1]);
      case "String" -> parts[1];
      case "LocalDate" -> LocalDate.parse(parts[1]);
      case "LocalDateTime" -> LocalDateTime.parse(parts[1]);
      case "Instant" -> Instant.parse(parts[1]);
      case "UUID" -> UUID.fromString(parts[1]);
      case "byte[]" -> HexFormat.of().parseHex(parts[1]);
      case "Object" -> new Object();
      default -> throw new AssertionError("unknown class of parameter: " + parts[0]);
    };
  }

  private Result execute(Script.Step step, String prefix) {
    return store.execute(
        prefix + step.sql(), step.parameters().stream().map(ScriptRunner::parameter).toArray());
  }

  /** A body runs a query by look-ups, where the store may scan, so both are held to the answer. */
  private void query(Script.Step step) {
    compare(step, execute(step, ""));
    if (!step.sql()
        .matches(
            "(?is)\\s*(insert|update|delete|create|show|desc|explain).*|with\\b.*\\breturning\\b.*")) {
      Rows all = Rows.create();
      for (List<Object> relation : store.execute("show tables")) {
        if (relation.get(1).equals("table")) {
          all.readPrefix(store.table((String) relation.get(0)));
        }
      }
      Object[] parameters = step.parameters().stream().map(ScriptRunner::parameter).toArray();
      compare(step, store.call(all, txn -> txn.execute(step.sql(), parameters)));
      analyze(step);
    }
  }

  /** Whatever a query holds, its plan can be printed, if its text leaves room for the words. */
  private void analyze(Script.Step step) {
    if (step.sql().length() < 1_000_000 && !step.sql().startsWith(";")) {
      assertThat(execute(step, "explain analyze ").toList().get(0).toString())
          .contains("[gave " + (step.expected().size() - 1) + " row");
    }
  }

  private static void compare(Script.Step step, Result result) {
    List<String> expected = step.expected();
    List<String> actual = lines(result, expected.get(0).contains(": "));
    assertThat(actual.get(0)).as("the columns").isEqualTo(expected.get(0));
    if (step.directive().contains("unordered")) {
      assertThat(actual).containsExactlyInAnyOrderElementsOf(expected);
    } else {
      assertThat(actual).containsExactlyElementsOf(expected);
    }
  }

  private void refused(Script.Step step) {
    List<?> before = state();
    Throwable thrown = catchThrowable(() -> execute(step, "").toList());
    assertThat(thrown).as("the refusal").isInstanceOf(EXCEPTIONS.get(step.directive().get(1)));
    assertThat(thrown).isInstanceOf(SqlFailure.class);
    for (String words : step.expected()) {
      assertThat(thrown.getMessage()).containsAnyOf(words.split(" \\| "));
    }
    assertThat(state()).as("the store after the refusal").isEqualTo(before);
  }

  private void plan(Script.Step step) {
    String plan = execute(step, "explain ").toList().toString();
    assertThat(plan.contains(step.directive().get(2)))
        .as(plan)
        .isEqualTo(step.directive().get(1).equals("has"));
  }

  private List<?> state() {
    try (Snapshot snapshot = store.snapshot()) {
      return List.of(snapshot.digest(), snapshot.query("show tables").toList());
    }
  }

  /** Each cast checks that the value is of the class that its type promises. */
  private static String shown(Object value, Type type) {
    if (value == null) {
      return "NULL";
    }
    return switch (type.kind()) {
      case INTEGER -> ((Long) value).toString();
      case DECIMAL, NUMERIC -> ((BigDecimal) value).toPlainString();
      case DOUBLE -> ((Double) value).toString();
      case BOOLEAN -> ((Boolean) value).toString();
      case STRING -> "'" + escaped((String) value).replace("'", "''") + "'";
      case DATE -> ((LocalDate) value).toString();
      case TIMESTAMP -> ((LocalDateTime) value).toString();
      case TIMESTAMPTZ -> ((Instant) value).toString();
      case UUID -> ((UUID) value).toString();
      case BYTES -> "x'" + HexFormat.of().formatHex((byte[]) value) + "'";
    };
  }

  private static String escaped(String text) {
    return text.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
  }
}
