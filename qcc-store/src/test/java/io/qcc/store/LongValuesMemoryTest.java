package io.qcc.store;

import static io.qcc.store.LongValuesTest.get;
import static io.qcc.store.LongValuesTest.put;
import static io.qcc.store.LongValuesTest.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Type;
import io.qcc.testing.Scenario;
import io.qcc.testing.Zips;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The values of one page are larger than the heap, and every way to them still works. */
class LongValuesMemoryTest {
  private static final List<String> HEAP = List.of("-Xmx32m");
  private static final int ROWS = 800;
  private static final int LENGTH = 50_000;

  @TempDir Path folder;

  @Test
  void fromJava() throws Exception {
    Scenario.run(HEAP, LongValuesMemoryTest.class, "commitReplayAndBackUp", "" + folder);
  }

  static void commitReplayAndBackUp(String path) throws IOException {
    Path folder = Path.of(path);
    String digest;
    try (Store store = Store.builder().logSize(1 << 30).open(folder.resolve("db"))) {
      Table notes = store.createTable(LongValuesTest.NOTES);
      Column blob = notes.addColumn("blob", Type.BYTES);
      byte[] bytes = new byte[LENGTH];
      for (long next = 0; next < ROWS; next++) {
        long id = next;
        Arrays.fill(bytes, 0, 1 + (int) id, (byte) 1);
        store.run(
            Rows.writing(notes, id),
            txn ->
                txn.insert(notes, id).set(notes.column("text"), text(id, LENGTH)).set(blob, bytes));
      }
      digest = Bank.digest(store);
      copyIdleStore(folder.resolve("db"), Files.createDirectory(folder.resolve("killed")));
      store.backUp(folder.resolve("backup"));
    }
    for (String name : List.of("db", "killed", "backup")) {
      Store.check(folder.resolve(name));
      try (Store store = Store.open(folder.resolve(name))) {
        assertThat(Bank.digest(store)).as(name).isEqualTo(digest);
      }
    }
  }

  @Test
  @Tag("slow")
  void fromSqlAndFiles() throws Exception {
    Scenario.run(HEAP, LongValuesMemoryTest.class, "loadQueryAndChange", "" + folder);
  }

  static void loadQueryAndChange(String path) throws IOException {
    Path file = Path.of(path, "notes.csv");
    try (Writer out = Files.newBufferedWriter(file).append("id,text\n")) {
      for (int id = 0; id < ROWS; id++) {
        out.write(id + "," + text(id, LENGTH) + "\n");
      }
    }
    try (Store store = Store.open(Path.of(path, "db"))) {
      store.createTable(LongValuesTest.NOTES);
      assertThat(store.load(CsvLoad.of(file)).rows()).isEqualTo(ROWS);
      store.execute("create table copies (id bigint, text text)").close();
      store.execute("insert into copies select * from notes").close();
      store.execute("update copies set text = text || '!'").close();
      long id = 0;
      try (Result rows =
          store.execute("select c.text, n.text from copies c join notes n on n.id = c.id")) {
        for (List<Object> row : rows) {
          assertThat(row).containsExactly(text(id, LENGTH) + "!", text(id++, LENGTH));
        }
      }
      assertThat(id).isEqualTo(ROWS);
      assertThat(store.execute("select count(*) from copies where text like '%7!'").toList())
          .hasToString("[[" + ROWS / 10 + "]]");
      assertThat(store.execute("select id from notes order by text desc limit 2").toList())
          .hasToString("[[9], [99]]");
      assertThat(store.execute("select length(max(text)) from notes").toList())
          .hasToString("[[" + (LENGTH + 2) + "]]");
    }
  }

  /** Release 0.1.0 wrote these rows to one page, logged a change to row 5, and was killed. */
  @Test
  void aPageOfFormat1ThatIsLargerThanTheHeapIsSplit() throws Exception {
    Path fixture = Path.of("src/test/resources/format-1-stores/long-strings.zip");
    Zips.unzip(fixture, folder);
    long before = Files.size(folder.resolve("qcc.pages"));
    Scenario.run(HEAP, LongValuesMemoryTest.class, "migrate", "" + folder);
    assertThat(Files.size(folder.resolve("qcc.pages"))).isLessThan(before * 11 / 10);
  }

  static void migrate(String path) throws IOException {
    for (int opening = 0; opening < 2; opening++) {
      try (Store store = Store.open(Path.of(path))) {
        assertThat(Bank.digest(store))
            .isEqualTo("5f74fb0469bea5742366ef44393241a5f90bc1dbfe2b5233f0732d2b0e3f1295");
        assertThat(get(store, 5)).isEqualTo("changed");
        put(store, 700, text(700, LENGTH));
      }
    }
  }

  private static void copyIdleStore(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.list(from)) {
      for (Path file : files.filter(each -> !each.endsWith("qcc.lock")).toList()) {
        Files.copy(file, to.resolve(file.getFileName()));
      }
    }
  }
}
