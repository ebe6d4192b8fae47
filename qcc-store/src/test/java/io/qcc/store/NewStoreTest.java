package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.command.NewStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A store that a refused command takes back may have been used by another meanwhile. */
class NewStoreTest {
  @TempDir Path root;

  @Test
  void anEmptyStoreGoesWithTheFoldersThatWereMadeForIt() throws IOException {
    Path folder = root.resolve("a/b");
    NewStore made = NewStore.at(folder).orElseThrow();
    Store.open(folder).close();

    made.discard();
    assertThat(root).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"create table t (n bigint)", "create view t as select 1 as n"})
  void whatAnotherHasStoredIsKept(String definition) throws IOException {
    Path closed = root.resolve("closed");
    Path killed = root.resolve("killed");
    NewStore first = NewStore.at(closed).orElseThrow();
    NewStore second = NewStore.at(killed).orElseThrow();
    try (Store store = Store.open(closed)) {
      store.execute(definition);
      copy(closed, killed);
    }

    first.discard();
    second.discard();
    for (Path folder : new Path[] {closed, killed}) {
      try (Store store = Store.builder().openExisting(folder)) {
        assertThat(store.execute("select n from t").columns()).hasSize(1);
      }
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    Files.createDirectory(to);
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.filter(file -> !file.endsWith("qcc.lock")).toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
  }
}
