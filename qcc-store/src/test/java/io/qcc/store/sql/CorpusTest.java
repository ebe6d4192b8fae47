package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the files of SQL tests, which say what any parser and any query engine must do. */
class CorpusTest {
  private static final Path CORPUS = Path.of("src/test/resources/sql");
  private static final Path DOCS = Path.of("../docs/expressions.md");

  /** JUnit's own time-out does not cover dynamic tests. */
  private static final Duration WATCHDOG = Duration.ofMinutes(2);

  @TestFactory
  Stream<DynamicNode> corpus(@TempDir Path folders) throws IOException {
    return files().stream().map(file -> testsOf(file, folders));
  }

  @Test
  void everyFunctionInTheDocsIsCalled() throws IOException {
    String answered =
        files().stream()
            .flatMap(file -> stepsOf(file).stream())
            .filter(step -> step.kind().equals("query"))
            .map(step -> step.sql().toLowerCase(Locale.ROOT))
            .collect(Collectors.joining("\n"));
    String docs = Files.readString(DOCS);
    assertThat(uncalled(docs, "")).contains("abs", "dayofweek", "now", "count", "ucase");
    assertThat(uncalled(docs, answered)).isEmpty();
    assertThat(uncalled(docs.replace("`abs`", "`abs`, `cosh`"), answered)).containsExactly("cosh");
  }

  /** A slash stands for the end of a line. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
      query/select 1/----/INTEGER/2; Expecting
      query/select 1/----/INTEGER; Expecting
      query unordered/select 1/----/INTEGER/1/1; Expecting
      query/select 1/----/DOUBLE/1; the columns
      query/select 1 as a/----/b: INTEGER/1; the columns
      query/select a from t order by a/----/INTEGER/2/1; Expecting
      query/select 1; lacks a part
      change 1/delete from t; Expecting
      statement/select 1; Expecting empty
      statement/drop table u; There is no table u
      plan has some_index/select a from t; expected: true
      refused IllegalArgumentException/select 1/----/no column; the refusal
      refused ArithmeticException/select b/----/no column; the refusal
      refused IllegalArgumentException/select b/----/no table; no table
      refused IllegalArgumentException/select b; lacks a part
      querry/select 1/----/INTEGER/1; unknown directive
      """)
  void theRunnerFailsOnAWrongRecord(String record, String complaint) throws IOException {
    String start = "statement/create table t (a int)//change 2/insert into t values (1), (2)//";
    List<String> lines = List.of((start + record).split("/"));
    try (ScriptRunner runner = new ScriptRunner(null)) {
      assertThatThrownBy(() -> Script.parse("planted.test", lines).forEach(runner::run))
          .isInstanceOf(AssertionError.class)
          .hasMessageStartingWith("planted.test:7: ")
          .hasMessageContaining(complaint);
    }
  }

  /** The docs' table of expressions writes functions in lower case, and keywords in upper. */
  private static List<String> uncalled(String docs, String sql) {
    Set<String> called =
        Pattern.compile("\\bcurrent_\\w++|\\b\\w++(?=\\()")
            .matcher(sql)
            .results()
            .map(MatchResult::group)
            .collect(Collectors.toSet());
    String section = docs.split("## Operators and functions", 2)[1].split("\n#", 2)[0];
    return section
        .lines()
        .filter(line -> line.startsWith("|"))
        .flatMap(
            line -> Pattern.compile("`([a-z_][a-z_0-9]*)(\\(.*?\\))?`").matcher(line).results())
        .map(name -> name.group(1))
        .filter(name -> !called.contains(name))
        .toList();
  }

  private static DynamicNode testsOf(Path file, Path folders) {
    String name = file.getFileName().toString();
    List<Script.Step> steps = stepsOf(file);
    assertThat(steps).as(name).isNotEmpty();
    boolean durable = steps.stream().anyMatch(step -> step.kind().equals("reopen"));
    try {
      ScriptRunner runner = new ScriptRunner(durable ? folders.resolve(name) : null);
      return dynamicContainer(
          name,
          steps.stream()
              .map(
                  step ->
                      dynamicTest(
                          step.place(),
                          () ->
                              assertTimeoutPreemptively(
                                  WATCHDOG, () -> runner.run(step), step.place())))
              .onClose(runner::close));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<Script.Step> stepsOf(Path file) {
    try {
      return Script.parse(file.getFileName().toString(), Files.readAllLines(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<Path> files() throws IOException {
    try (Stream<Path> all = Files.list(CORPUS)) {
      List<Path> files = all.filter(file -> file.toString().endsWith(".test")).sorted().toList();
      assertThat(files).isNotEmpty();
      return files;
    }
  }
}
