package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.qcc.engine.Qcc;
import io.qcc.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files that {@code qcc load} takes, and what it leaves behind. */
class LoadFilesTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      no_header | sum(column2) | 3,847.50 | --header
      cp1251 | max(id) | 2,2 | --encoding
      centred_title | sum(amount) | 2,59.20 | --skip
      title_with_commas | sum(y) | 2,197.53 | --skip
      bank_summary | sum(amount) | 3,847.50 | --skip
      comments_top | sum(used) | 2,8.0 | --skip
      comments_top_same_width | sum(used) | 2,8.0 | --skip
      header_trailing_comma | sum(amount) | 2,-52.50 | header ends with a delimiter
      bank_footer | sum(amount) | 2,-52.50 | --skip-last 0
      comments_between | sum(used) | 2,8.0 | --comment ''
      backslash_quotes | max(title) | 2,"The ""Blue"" mug" | --escape '"'
      inner_quotes | max(memo) | 2,"Gift for ""the twins"" from us" | --escape '"'
      """)
  void aFileAsPeopleSaveItLoadsWithANote(String name, String figure, String result, String note)
      throws IOException {
    Path file = folder.resolve("t.csv");
    try (InputStream saved = getClass().getResourceAsStream("/saved-csv/" + name + ".csv")) {
      Files.copy(saved, file);
    }

    assertThat(run("load", db(), file).out()).contains("\nnote ", note);
    assertThat(query("select count(*), " + figure + " from t")).endsWith("\n" + result + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      --no-header | a,b~c,d | column2 | b~d
      --header | a,5~c,6 | a | c
      --comment=// | a,b~// c~1,2 | a | 1
      --skip-last=1 | a,b~1,2~3,4 | a | 1
      --pad-rows | a,b~1~3,4 | a | 1~3
      --quote=! | a,b~!x,y!,2 | a | "x,y"
      --no-quotes | a,b~"x,2 | a | \"""x"
      --escape=^ | a,b~x^,y,2 | a | "x,y"
      --loose-quotes | a,b~"x"y",2 | a | "x""y"
      """)
  void loadAndReplayTakeEachFlag(String flag, String text, String column, String cells)
      throws IOException {
    Path file = file("t.csv", text);

    assertThat(run("load", db(), file, flag).out()).doesNotContain("note");
    assertThat(query("select " + column + " from t").replace('\n', '~'))
        .isEqualTo(column + "~" + cells + "~");
    assertThat(run("replay", file, flag, "--write", column, "--json").json().get("transactions"))
        .hasToString(String.valueOf(cells.split("~", -1).length));
  }

  @Test
  void flagsThatContradictEachOtherAreRefused() throws IOException {
    Path file = file("t.csv", "a~1");

    run("load", db(), file, "--header", "--no-header").assertRefused(2, "not both");
    run("replay", file, "--write=a", "--no-quotes", "--quote=!").assertRefused(2, "excludes");
    run("load", db(), file, "--delimiter=!", "--quote=!").assertRefused(1, "cannot be the quote");
    run("load", db(), "-", "-").assertRefused(2, "only once");
    assertThat(db()).doesNotExist();
  }

  @Test
  void aRowThatWasTakenForAHeaderIsRefusedWithItsCure() throws IOException {
    query("create table t (who varchar, town varchar)");
    Path file = file("t.csv", "bo,bonn~Al,Kiel~Jo,Ulm");

    run("load", db(), file).assertRefused(1, "no column bo", "give --no-header");
    assertThat(run("load", db(), file, "--no-header").out()).contains("3 rows");
  }

  @Test
  void replayNotesARowOfTotals() throws IOException {
    Path file = file("t.csv", "payer,sum~Bo,1~Al,2~Total,3");

    assertThat(run("replay", file, "--write=payer").err())
        .contains("line 4 looks like a total", "--skip-last 1");
    assertThat(run("replay", file, "--write=payer", "--skip-last=1").err()).isEmpty();
  }

  @Test
  void eachOfSeveralFilesIsOneTransaction() throws IOException {
    Path one = file("one.csv", "n~1");
    Path two = file("two.csv", "n~2");
    Path bad = file("bad.csv", "n~3~4,5");

    assertThat(run("load", db(), one, two).out()).contains("one: 1 row\n", "two: 1 row\n");
    run("load", db(), one, "missing.csv", "--table=t").assertRefused(1, "does not exist");
    Cli stopped = run("load", db(), one, two, bad, one, "--table=t");

    assertThat(stopped.exitCode()).isOne();
    assertThat(stopped.out()).contains("2 of 4 files were loaded");
    assertThat(stopped.err()).contains("bad.csv, line 3");
    assertThat(query("select n from t")).isEqualTo("n\n1\n2\n");
  }

  @Test
  void aRefusedFirstLoadLeavesNoStore() throws IOException {
    Path bad = file("bad.csv", "n~1~1");

    run("load", db().resolve("inner"), bad, "--key=n").assertRefused(1, "line 3");
    assertThat(db()).doesNotExist();
    run("load", folder, bad, "--key=m").assertRefused(1, "no column");
    assertThat(folder.toFile().list()).containsExactly("bad.csv");
  }

  @Test
  void aRefusalKeepsAStoreThatWasThereOrHasRows() throws IOException {
    Path bad = file("bad.csv", "n~1~1");

    assertThat(run("load", db(), file("t.csv", "n~7"), bad, "--key=n").exitCode()).isOne();
    assertThat(query("select n from t")).isEqualTo("n\n7\n");
    query("drop table t");
    run("load", db(), bad, "--key=n").assertRefused(1, "line 3");
    assertThat(query("select 1 as n")).isEqualTo("n\n1\n");
  }

  @Test
  @Tag("slow")
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "its pipes fail in other ways")
  void standardInputIsLoadedThoughTheReaderOfTheReportHasGone() throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    Path err = folder.resolve("err");
    List<String> flags = List.of("-Djava.io.tmpdir=" + temporary);
    Process load =
        ChildJvm.command(flags, Main.class, "load", db().toString(), "-")
            .redirectError(err.toFile())
            .start();

    // The report follows the end of the input, so its reader is gone by then.
    load.getInputStream().close();
    try (OutputStream in = load.getOutputStream()) {
      // The last row changes the type, so the input is read twice.
      in.write(("n\n" + "1\n".repeat(10_000) + "0.5\n").getBytes(StandardCharsets.UTF_8));
    }

    assertThat(load.waitFor()).isZero();
    assertThat(err).isEmptyFile();
    assertThat(temporary).isEmptyDirectory();
    assertThat(query("select sum(n) as n from stdin")).isEqualTo("n\n10000.5\n");
  }

  @Test
  @Tag("slow")
  void aFaultInStandardInputIsCalledSo() throws Exception {
    ProcessBuilder command = ChildJvm.command(List.of(), Main.class, "load", db().toString(), "-");
    ChildJvm load = ChildJvm.run(command.redirectInput(file("t.csv", "n,m~1,2~3").toFile()));

    assertThat(load.err()).startsWith("qcc: standard input, line 3:").contains("--pad-rows");
    assertThat(db()).doesNotExist();
  }

  @Test
  @Tag("slow")
  void outputThatIsLostIsStillAFailure() throws Exception {
    File full = new File("/dev/full");
    assumeTrue(full.canWrite());

    Process help = ChildJvm.command(List.of(), Main.class, "--help").redirectOutput(full).start();

    assertThat(help.getErrorStream()).asString(StandardCharsets.UTF_8).contains("not be written");
    assertThat(help.waitFor()).isOne();
  }

  private Path db() {
    return folder.resolve("db");
  }

  /** Writes a file, with a line break for each tilde. */
  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text.replace('~', '\n'));
  }

  private String query(String sql) {
    return run("query", db(), sql, "--format=csv", "--raw").out();
  }

  private static Cli run(Object... args) {
    return Cli.run(
        Qcc::create, false, Stream.of(args).map(Object::toString).toArray(String[]::new));
  }
}
