package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import io.qcc.store.StoreSocket;
import io.qcc.testing.ChildJvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands reach a store that is closed, that others read, or that runs and listens. */
class SharingTest {
  @TempDir Path folder;
  private Path db;

  @BeforeEach
  void makeStore() {
    db = folder.resolve("db");
    query(db, "create table t as select 7 a").cleanOutput();
  }

  @Test
  void aClosedStoreIsBackedUpButNeverOverAnother() throws IOException {
    Path copy = folder.resolve("copies/monday");
    assertThat(backUp(db, copy).cleanOutput()).contains("backed up");
    assertThat(Store.check(copy)).isPositive();
    query(db, "insert into t values (8)").cleanOutput();

    backUp(db, copy).assertRefused(1, "already holds a store");
    backUp(db, db).assertRefused(1, "is the store itself");
    backUp(folder.resolve("none"), folder.resolve("new")).assertRefused(1, "no store");
    assertThat(folder.resolve("new")).doesNotExist();
    assertThat(query(copy, "select * from t").cleanOutput()).isEqualTo("a\n7\n");
  }

  @Test
  void aRunningStoreSaysHowToLetTheCommandsIn() throws IOException {
    try (Store store = Store.open(db)) {
      query(db, "select 1").assertRefused(1, "in use", "StoreSocket.listen");
      backUp(db, folder.resolve("copy")).assertRefused(1, "in use", "StoreSocket.listen");

      StoreSocket.listen(store);
      store.execute("insert into t values (8)");
      assertThat(query(db, "select sum(a) s from t").cleanOutput()).isEqualTo("s\n15\n");
      query(db, "delete from t").assertRefused(1, "read-only");
      backUp(db, folder.resolve("copy")).cleanOutput();
      assertThat(shell(".stats\n.waits\n.backup " + folder.resolve("other")).cleanOutput())
          .containsSubsequence("GOOD", "no transaction holds", "backed up");
      Path file = Files.writeString(folder.resolve("t.csv"), "a\n1\n");
      shell(".load " + file).assertRefused(1, "running store");
    }
    for (String copy : List.of("copy", "other")) {
      assertThat(query(folder.resolve(copy), "select sum(a) s from t").out()).contains("15");
    }
  }

  @Test
  void aLoadOrACheckOfARunningStoreNamesTheNextStep() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "a\n1\n");
    Path copy = folder.resolve("copy");
    try (Store store = Store.open(db)) {
      StoreSocket.listen(store);
      Cli.fed("", "load", "" + db, "" + file).assertRefused(1, "in use", "Store.load");
      Cli.fed("", "check", "" + db).assertRefused(1, "in use", "qcc backup");
      backUp(db, copy).cleanOutput();
      assertThat(Cli.fed("", "check", "" + copy).cleanOutput()).contains("intact");
    }
  }

  @Test
  void theFolderOfANodeIsNotTakenForAVacantOne() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "a\n1\n");
    Path node = Files.createDirectory(folder.resolve("n1"));
    Path id = Files.writeString(node.resolve("node-id"), "n1");

    for (Cli run :
        List.of(
            query(node, "select 1"),
            query(node, "create table t (a integer)"),
            backUp(node, folder.resolve("copy")),
            Cli.fed("select 1;", "shell", "" + node),
            Cli.fed("", "check", "" + node),
            Cli.fed("", "load", "" + node, "" + file))) {
      run.assertRefused(1, "a cluster's node", "" + node.resolve("store"));
    }
    assertThat(node.toFile().list()).containsExactly("" + id.getFileName());
  }

  @Test
  void aScriptChangesARunningStoreThatAllowsIt() throws IOException {
    try (Store store = Store.open(db)) {
      StoreSocket.listenForWrites(store);
      Cli run = query(db, "begin; update t set a = 1; commit; begin; delete from t");
      assertThat(run.err()).contains("rolled back");
      assertThat(store.execute("select a from t").toList()).containsExactly(List.of(1L));
    }
  }

  @Test
  @Tag("slow")
  void readersShareAClosedStoreUntilOneOfThemWrites() throws Exception {
    Process other =
        ChildJvm.command(List.of(), Main.class, "shell", "" + db, "--format=csv").start();
    try (Writer in = other.outputWriter();
        BufferedReader out = other.inputReader()) {
      in.append("select a from t;").flush();
      assertThat(out.lines().limit(2)).containsExactly("a", "7");
      assertThat(query(db, "select a from t").cleanOutput()).isEqualTo("a\n7\n");
      backUp(db, folder.resolve("copy")).cleanOutput();
      query(db, "delete from t").assertRefused(1, "in use");

      in.append("delete from t;").flush();
      assertThat(out.lines().limit(2)).containsExactly("count", "1");
      query(db, "select a from t").assertRefused(1, "in use");
    } finally {
      other.destroyForcibly().waitFor();
    }
  }

  private Cli shell(String script) {
    return Cli.fed(script, "shell", db.toString());
  }

  private static Cli query(Path store, String sql) {
    return Cli.fed(sql, "query", store.toString(), "--format=csv");
  }

  private static Cli backUp(Path from, Path to) {
    return Cli.fed("", "backup", from.toString(), to.toString());
  }
}
