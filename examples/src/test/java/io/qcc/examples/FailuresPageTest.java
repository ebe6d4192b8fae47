package io.qcc.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.failure.SqlFailure;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the table of docs/failures.md against the exceptions that users can name. */
class FailuresPageTest {
  /** The modules and their packages that users may import. */
  private static final Map<String, List<String>> EXPORTED =
      Map.of(
          "qcc-api", List.of("io.qcc.api"),
          "qcc-engine", List.of("io.qcc.engine"),
          "qcc-epoch", List.of("io.qcc.epoch"),
          "qcc-store", List.of("io.qcc.store", "io.qcc.store.failure", "io.qcc.store.schema"),
          "qcc-jdbc", List.of("io.qcc.jdbc"),
          "qcc-cluster", List.of("io.qcc.cluster"));

  /** No SQLSTATE looks like this, so an exception that gives it back has none of its own. */
  private static final String ANY_TEXT = "text";

  private record Row(String exception, String parent, String sqlState) {}

  @Test
  void hasEveryExportedExceptionAndNoOther() throws Exception {
    assertThat(rows().stream().map(Row::exception).distinct())
        .containsExactlyInAnyOrderElementsOf(
            exceptions().stream().map(Class::getSimpleName).toList());
  }

  @ParameterizedTest
  @MethodSource("exceptions")
  void givesTheParentAndTheSqlState(Class<?> exception) throws Exception {
    Optional<String> sqlState = fixedSqlState(exception);

    assertThat(rows())
        .filteredOn(row -> row.exception().equals(exception.getSimpleName()))
        .isNotEmpty()
        .allSatisfy(
            row -> {
              assertThat(row.parent()).isEqualTo(exception.getSuperclass().getSimpleName());
              assertThat(row.sqlState().startsWith("none"))
                  .isEqualTo(!SqlFailure.class.isAssignableFrom(exception));
              sqlState.ifPresent(code -> assertThat(row.sqlState()).startsWith(code));
            });
  }

  /** Makes an instance, and returns its SQLSTATE unless that is whatever the thrower chose. */
  private static Optional<String> fixedSqlState(Class<?> exception) throws Exception {
    if (!SqlFailure.class.isAssignableFrom(exception)) {
      return Optional.empty();
    }
    Map<Class<?>, Object> samples = new HashMap<>();
    samples.put(String.class, ANY_TEXT);
    samples.put(long.class, 1L);
    samples.put(List.class, List.of());
    samples.put(Throwable.class, new IOException());
    Constructor<?> constructor = exception.getConstructors()[0];
    Object[] arguments = Stream.of(constructor.getParameterTypes()).map(samples::get).toArray();
    String sqlState = ((SqlFailure) constructor.newInstance(arguments)).sqlState();
    return Optional.of(sqlState).filter(code -> !code.equals(ANY_TEXT));
  }

  private static List<Row> rows() throws IOException {
    return Files.readAllLines(Block.ROOT.resolve("docs/failures.md")).stream()
        .filter(line -> line.startsWith("| `"))
        .map(line -> line.replace("`", "").split(" ?\\| ", -1))
        .map(cells -> new Row(cells[1], cells[2], cells[3]))
        .toList();
  }

  static List<Class<?>> exceptions() throws Exception {
    List<Class<?>> exceptions = new ArrayList<>();
    for (Map.Entry<String, List<String>> module : EXPORTED.entrySet()) {
      for (String packageName : module.getValue()) {
        for (String name : classesIn(module.getKey(), packageName)) {
          Class<?> type = Class.forName(name, false, FailuresPageTest.class.getClassLoader());
          if (Modifier.isPublic(type.getModifiers()) && Throwable.class.isAssignableFrom(type)) {
            exceptions.add(type);
          }
        }
      }
    }
    return exceptions;
  }

  private static List<String> classesIn(String module, String packageName) throws IOException {
    Path folder = Block.ROOT.resolve(module + "/src/main/java/" + packageName.replace('.', '/'));
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(file -> file.matches("\\w+\\.java"))
          .map(file -> packageName + "." + file.replace(".java", ""))
          .toList();
    }
  }
}
