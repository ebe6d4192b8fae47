package io.qcc.sim.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.ReadOnlyFolder;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadOnlyTest {
  @TempDir Path folder;

  @Test
  void aStoreThatCannotBeWrittenIsCheckedAndQueriedAndNotChanged() throws Exception {
    try (Store store = Store.open(folder)) {
      store.execute("create table t (a int)");
      store.execute("insert into t values (7)");
    }

    assertThat(run("check", "" + folder).cleanOutput()).contains("intact");
    assertThat(run("query", "" + folder, "select a from t", "--format=csv").cleanOutput().lines())
        .containsExactly("a", "7");
    for (String change : List.of("delete from t", "create table u (a int)")) {
      ChildJvm refused = run("query", "" + folder, change);
      assertThat(refused.err().lines()).singleElement().asString().contains("read-only");
      assertThat(refused.exitCode()).isOne();
    }
  }

  private ChildJvm run(String... args) throws Exception {
    return ReadOnlyFolder.runOn(folder, ChildJvm.command(List.of(), Main.class, args));
  }
}
