package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.gson.Gson;
import com.google.gson.reflect.TypeToken;
import io.qcc.engine.Qcc;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.SharedData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoadAndQueryTest {
  @TempDir Path folder;

  @Test
  void aLoadedFileIsPrintedInEachFormat() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("my sales.csv"),
            "id;day;price;name\n1;31.12.2024;1,5;\"\"\n20;;1000000000000000000000;Zoë\n");
    assertThat(run("load", file.toString(), "--key", "id").out())
        .contains("my_sales: 2 rows", "id INTEGER (key)", "day DATE");
    String sql = "select * from my_sales";
    assertThat(run("query", sql, "--format", "csv").out())
        .isEqualTo("id,day,price,name\n1,2024-12-31,1.5,\"\"\n20,,1000000000000000000000,Zoë\n");
    assertThat(run("query", sql, "--format", "json").out())
        .contains("{\"id\":20,\"day\":null,\"price\":1000000000000000000000,\"name\":\"Zoë\"}");
    assertThat(run("query", "select id, day from my_sales").out())
        .isEqualTo("id  day\n--  ----------\n 1  2024-12-31\n20  NULL\n");
  }

  @Test
  void uuidsInstantsAndBytesArePrintedAsTheyAreLoaded() throws IOException {
    String id = "f81d4fae-7dec-11d0-a765-00a0c91e6bf6";
    String csv = "u,t,b\n" + id + ",2024-02-29 23:30:00.5+00,\\x00ff\n";
    Path file = Files.writeString(folder.resolve("t.csv"), csv);
    assertThat(
            run("load", file.toString(), "--type=u=uuid", "--type=t=timestamptz", "--type=b=bytea")
                .out())
        .contains("u UUID", "t TIMESTAMPTZ", "b BYTES");

    assertThat(run("query", "select * from t", "--format", "csv").out()).isEqualTo(csv);
    assertThat(run("query", "select * from t", "--format", "json").out())
        .contains("{\"u\":\"" + id + "\",\"t\":\"2024-02-29 23:30:00.5+00\",\"b\":\"\\\\x00ff\"}");
    assertThat(run("query", "select b from t").out()).isEqualTo("b\n------\n\\x00ff\n");
  }

  @Test
  void storedTextStaysText() {
    run("query", "create table t (a varchar)");
    run("query", "insert into t values ('=1+1'), ('\u001b[2J'), ('-5')");
    assertThat(run("query", "select * from t").out())
        .contains("\\u001b[2J")
        .doesNotContain("\u001b");
    assertThat(run("query", "select * from t", "--format", "csv").out())
        .contains("\n'=1+1\n", "\n-5\n");
    assertThat(run("query", "select * from t", "--format", "csv", "--raw").out())
        .contains("\n=1+1\n");
  }

  @Test
  void aMistakeGetsOneSentenceAndMakesNoStore() throws Exception {
    run("query", "select 1").assertRefused(1, "no store");
    run("load", "missing.csv").assertRefused(1, "missing.csv does not exist");
    run("query", "select 1", "--memory", "lots").assertRefused(2, "not a size");
    run("query", "create table t (a xml)").assertRefused(1, "not supported");
    assertThat(folder).isEmptyDirectory();

    Path empty = Files.createDirectory(folder.resolve("db"));
    run("query", "create table t (a xml)").assertRefused(1, "not supported");
    assertThat(empty).isEmptyDirectory();
  }

  @Test
  void theSimulatorLeavesAUsersAccountsAlone() {
    run("query", "create table accounts (id integer primary key, balance integer)");
    run("query", "insert into accounts values (0, 500), (1, 700)");
    String db = folder.resolve("db").toString();

    Cli.run(
            Qcc::create,
            false,
            "sim",
            "1",
            "2",
            "--txns",
            "5",
            "--workload",
            "transfer",
            "--db",
            db)
        .assertRefused(1, "not this workload's");
    assertThat(run("query", "select balance from accounts", "--format", "csv").out())
        .isEqualTo("balance\n500\n700\n");
  }

  @Test
  void sqlComesFromStandardInputToo() throws Exception {
    run("query", "-- new\n-- too\rcreate /* a */ table t (a integer)");
    Path sql = Files.writeString(folder.resolve("in.sql"), "-- rows\nselect count(*) n\nfrom t;\n");
    ProcessBuilder command =
        ChildJvm.command(
            List.of(), Main.class, "query", folder.resolve("db").toString(), "--format", "csv");
    assertThat(ChildJvm.run(command.redirectInput(sql.toFile())).cleanOutput()).isEqualTo("n\n0");
  }

  @Test
  void everyFileOfCsvSpectrumComesBack() throws IOException {
    Path data = SharedData.ROOT.resolve("csv-spectrum");
    assumeTrue(Files.isDirectory(data));
    List<String> names =
        Stream.of(data.resolve("csvs").toFile().list())
            .map(name -> name.replace(".csv", ""))
            .toList();
    assertThat(names).hasSize(11);
    for (String name : names) {
      run("load", data.resolve("csvs/" + name + ".csv").toString(), "--table", "t_" + name);
      String loaded = run("query", "select * from t_" + name, "--format", "json").out();
      // In a column of numbers, an empty cell is NULL.
      assertThat(asText(loaded.replace(":null", ":\"\"")))
          .as(name)
          .isEqualTo(asText(Files.readString(data.resolve("json/" + name + ".json"))));
    }
  }

  private static List<Map<String, String>> asText(String json) {
    return new Gson().fromJson(json, new TypeToken<List<Map<String, String>>>() {});
  }

  private Cli run(String command, String... args) {
    return Cli.run(
        Qcc::create,
        false,
        Stream.concat(Stream.of(command, folder.resolve("db").toString()), Stream.of(args))
            .toArray(String[]::new));
  }
}
