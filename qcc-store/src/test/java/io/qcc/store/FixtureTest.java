package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Stores that were written by each format version. Their files never change. */
class FixtureTest {
  @TempDir Path folder;

  @Test
  void version1OpensWholeAndGoesOn() throws IOException {
    try (DirectoryStream<Path> files =
        Files.newDirectoryStream(Path.of("src/test/resources/format-1"))) {
      for (Path file : files) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
    assertThat(Store.check(folder)).isPositive();
    try (Store store = Store.open(folder);
        Snapshot snapshot = store.snapshot()) {
      assertThat(snapshot.query("select * from item order by code").toList())
          .hasToString(
              "[[a, 1, 2.50, -0.5, true, 2024-02-29, 2024-02-29T12:00:00.000001, 123456789012345678901234567890],"
                  + " [é, -7, null, null, null, null, null, 0.5]]");
      assertThat(snapshot.find(store.table("item"), List.of("é", -7))).isPresent();
      assertThat(
              snapshot.query("select name from shop where id = 1 or id = 900 order by id").toList())
          .hasToString("[[one], [logged]]");
      assertThat(
              Stream.of(1, 2, 900, 5000)
                  .map(id -> snapshot.find(store.table("shop"), id).isPresent()))
          .containsExactly(true, false, true, true);
      assertThat(snapshot.query("select * from totals").toList()).hasToString("[[1, 4096]]");
      assertThat(snapshot.query("explain select * from sale where qty = 2").toList().toString())
          .contains("by_qty");
      assertThat(snapshot.appliedPosition()).isEqualTo(8);
      assertThat(snapshot.digest())
          .isEqualTo("993eb04a6550b0f0211c8d0f80d5cb60fe8cda1edb5a5ca61c79b65a29cb6717");
      assertThatThrownBy(() -> store.execute("delete from shop"))
          .hasMessageContaining("would refer");
      assertThat(store.execute("insert into sale values (900, 1)").toList()).hasToString("[[1]]");
    }
  }
}
