package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.qcc.sim.client.FolderClient;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands of the shell, as it reads them from a pipe. */
class ShellTest {
  @TempDir Path folder;

  @Test
  void listsAndDescribesTables() {
    String script =
        """
        create table people (id int primary key, mail text unique);
        create table "pay\u001bs" (payer int references people, amount int check (amount > 0));
        create index by_amount on "pay\u001bs" (amount);
        .tables
        .describe people
        \\d "pay\u001bs";
        """;
    assertThat(shell(script).cleanOutput())
        .containsSubsequence("pay\\u001bs", "people", "mail", "PRIMARY KEY (id)", "UNIQUE (mail)")
        .contains("FOREIGN KEY (payer) REFERENCES people", "CHECK (amount > 0)")
        .contains("INDEX by_amount (amount)")
        .doesNotContain("\u001b");
  }

  @Test
  void loadsAFileWithTheOptionsOfTheCommand() throws IOException {
    Path file = Files.writeString(folder.resolve("my sales.csv"), "id,zip\n1,20095\n");
    String load = ".load '" + file + "' --table sales --type zip=STRING\n";
    assertThat(shell(load + "select 1;" + load + ".format json\nselect * from sales").cleanOutput())
        .containsSubsequence("created", "appended", "{\"id\":1,\"zip\":\"20095\"}");
    assertThat(shell(".load --help").cleanOutput()).contains("--delimiter");
  }

  @Test
  void aStarStandsForTheFilesThatMatchIt() throws IOException {
    for (String name : List.of("b(1).csv", "a(1).csv", ".c(1).csv", "d1.csv")) {
      Files.writeString(folder.resolve(name), "name,n\n" + name + ",1\n");
    }
    String load = ".load '" + folder + "/*(1).csv' --table t\n";
    assertThat(shell(load + ".format csv\nselect name from t").cleanOutput())
        .endsWith("name\na(1).csv\nb(1).csv\n");
    shell(".load '" + folder + "/*.tsv'").assertRefused(1, "*.tsv does not exist");
  }

  @Test
  void aLoadThatIsCancelledLeavesNothing() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "a\n" + "1\n".repeat(20_000));
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    Console console = new Console(nowhere, nowhere, false, false);
    Path db = folder.resolve("db");
    try (FolderClient client = new FolderClient(db, 1 << 20, false)) {
      Interpreter interpreter = new Interpreter(console, client, new SqlOptions());
      ShellLoad load = new ShellLoad(console, client, "" + db, interpreter::requireNotCancelled);
      interpreter.cancel();
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> load.run(List.of(file.toString())));
    }
    assertThat(db).doesNotExist();
  }

  @Test
  void readsScriptsAndNamesTheOneThatFails() throws IOException {
    Path inner = Files.writeString(folder.resolve("in.sql"), "select 42;\nselect nothing;");
    Cli stopped = shell("\n\n.read " + inner + "\nselect 43;");
    assertThat(stopped.out()).contains("42").doesNotContain("43");
    assertThat(stopped.err()).startsWith("qcc: " + inner + ", line 2: ");
    assertThat(stopped.exitCode()).isOne();

    Files.writeString(inner, ".read " + inner);
    shell(".read " + inner).assertRefused(1, "16 deep");
  }

  @Test
  void showsTimesStatisticsAndHelpUntilItIsToldToQuit() {
    Cli run =
        shell(
            "create table t (a int);.timer on\nselect 1;.timer off\nselect 2;"
                + ".stats\n.waits\n.help\n.quit\nselect 43;");
    assertThat(run.err()).matches("Time: [\\d,.]+ ms\\R");
    assertThat(run.out())
        .containsSubsequence("commits", "no transaction holds", ".describe TABLE")
        .doesNotContain("\n43");
    assertThat(run.exitCode()).isZero();
  }

  @Test
  void saysWhatARollbackHasUndoneAndWhatNot() {
    assertThat(shell("begin; create table t (a int); rollback;").err()).contains("not undone");
    Cli open = shell("begin; insert into t values (1);");
    assertThat(open.err()).isEqualToIgnoringNewLines("The open transaction was rolled back.");
    assertThat(open.exitCode()).isZero();
    assertThat(shell(".format csv\nselect count(*) n from t").cleanOutput()).isEqualTo("n\n0\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          .tabels                | no command .tabels
          .tables now            | Write .tables to list
          .format xml            | table, csv or json
          .timer maybe           | .timer on
          .read                  | Write .read FILE
          .describe nothing      | nothing
          .stats                 | no store
          .load                  | FILE
          .load missing.csv      | does not exist
          .load -                | standard input
          .load a.csv --sideways | --sideways
          begin; .load a.csv     | COMMIT or ROLLBACK first
          """)
  void aMistakeGetsOneSentenceAndMakesNoStore(String script, String words) {
    shell(script).assertRefused(1, "line 1: ", words);
    assertThat(folder).isEmptyDirectory();
  }

  private Cli shell(String script) {
    return Cli.fed(script, "shell", folder.resolve("db").toString());
  }
}
