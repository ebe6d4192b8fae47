package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.ChildJvm;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code qcc query} commits of a script, and what it says when the script stops. */
class QueryScriptTest {
  private static final String CREATE = "create table t (a int primary key);";

  @TempDir Path folder;

  @Test
  void aScriptComesFromTheArgumentAFileOrStandardInput() throws IOException {
    query(CREATE + "insert into t values (1)").cleanOutput();
    Path file = Files.writeString(folder.resolve("s.sql"), "insert into t values (2);\n-- end");
    Cli.fed("", "query", db(), "--file", file.toString()).cleanOutput();
    assertThat(Cli.fed("insert into t values (3); select ';' s", "query", db()).cleanOutput())
        .isEqualTo("count\n-----\n    1\n\ns\n-\n;\n");
    assertThat(rows()).isEqualTo("1 2 3");
  }

  @Test
  void eachStatementCommitsByItselfUnlessItFollowsABegin() {
    query(
            CREATE
                + "insert into t values (1); BEGIN; insert into t values (2); ROLLBACK;"
                + "start transaction; insert into t select max(a) + 2 from t; commit work;"
                + "select 1; with n as (select 4 a) insert into t select a from n")
        .cleanOutput();
    assertThat(rows()).isEqualTo("1 3 4");
  }

  @Test
  void aScriptStopsAtItsFirstErrorAndNamesTheLine() throws IOException {
    String script =
        CREATE
            + """

            insert into t values (1);
            begin;
            insert into t values (2);
            /* again */
            insert into t
              values (1);
            commit;
            insert into t values (3);
            """;
    Path file = Files.writeString(folder.resolve("s.sql"), script);
    Cli stopped = Cli.fed("", "query", db(), "--file", file.toString());
    assertThat(stopped.exitCode()).isOne();
    assertThat(stopped.err()).startsWith("qcc: " + file + ", line 6: ").contains("rolled back");
    assertThat(rows()).isEqualTo("1");
  }

  @Test
  void aMistakeIsPlacedInTheScriptAndNotInItsStatement() {
    assertThat(query(CREATE + "\n\nselect 1;  select )").err()).contains("at line 3, column 19");
    assertThat(query("select 1;\n  select\n )").err())
        .contains("qcc: line 2: ", "at line 3, column 2");
  }

  @Test
  void aTransactionThatIsLeftOpenIsRolledBackAndFailsTheScript() {
    Cli open = query("begin;" + CREATE + "insert into t values (1)");
    assertThat(open.exitCode()).isOne();
    assertThat(open.err()).contains("no COMMIT", "rolled back", "CREATE, ALTER and DROP commit");
    assertThat(rows()).isEmpty();
  }

  @Test
  void aDumpMakesItsStore() {
    query("drop table if exists t; begin transaction;" + CREATE + "insert into t values (1); end")
        .cleanOutput();
    assertThat(rows()).isEqualTo("1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          begin; create table t (a xml)         | line 1
          begin; insert into t values (1)       | no store
          drop table if exists t                | no store
          commit                                | no transaction
          begin; begin                          | open already
          begin isolation level read committed  | not supported
          rollback to here                      | not supported
          .tables                               | qcc shell
          ; /* nothing */                       | found none
          """)
  void aMistakeGetsOneSentenceAndMakesNoStore(String script, String words) {
    query(script).assertRefused(1, words);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aScriptThatCannotBeReadIsRefused() {
    Cli.fed("", "query", db(), "--file", "missing.sql").assertRefused(1, "does not exist");
    Cli.fed("", "query", db(), "--file", folder.toString()).assertRefused(1, "is a folder");
    Cli.fed("", "query", db(), "select 1", "--file", "s.sql").assertRefused(2, "not both");
  }

  @Test
  void aFileIsNotTakenForAStore() throws IOException {
    Files.createFile(Path.of(db()));
    query(CREATE).assertRefused(1, "is a file");
  }

  @Test
  @Tag("slow")
  void aScriptMayBeLargerThanTheHeap() throws Exception {
    Path file = folder.resolve("s.sql");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(CREATE);
      for (int i = 0; i < 1000; i++) {
        out.write("select " + i + " /* " + "x".repeat(64_000) + " */;\n");
      }
      out.write("insert into t values (7)");
    }
    ChildJvm.run(List.of("-Xmx48m"), Main.class, "query", db(), "--file", "" + file).cleanOutput();
    assertThat(rows()).isEqualTo("7");
  }

  private Cli query(String script) {
    return Cli.fed("", "query", db(), script);
  }

  private String rows() {
    String csv = Cli.fed("select a from t order by a", "query", db(), "--format=csv").cleanOutput();
    return String.join(" ", csv.lines().skip(1).toList());
  }

  private String db() {
    return folder.resolve("db").toString();
  }
}
