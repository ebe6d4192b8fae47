package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store keeps its indexes and views as text, and 0.1.0 stored some that are now refused. */
class SavedDefinitionsTest {
  private static final List<String> ODD_INDEXES =
      List.of("linked", "replaced", "other.qualified", "with_option");
  private static final List<String> REFUSED_VIEWS =
      List.of("two_limits", "linked_view", "no_data", "dotted", "too_deep");

  private Store store;

  @BeforeEach
  void open(@TempDir Path folder) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("src/test/resources/sql/saved-by-0.1.0"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
    store = Store.open(folder);
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void theTableIsQueriedAndChanged() {
    store.execute("insert into t values (2, 'z')");
    store.table("t").addColumn("b", Type.INTEGER);
    assertThat(rows("select s from t where a = 1 order by s")).isEqualTo("[[x], [y]]");
    assertThat(rows("select a, count(*) from t group by a order by a"))
        .isEqualTo("[[1, 2], [2, 2]]");
    assertThat(rows("select count(*), sum(a) from t")).isEqualTo("[[4, 6]]");
  }

  @Test
  void soundDefinitionsKeepTheirMeaning() {
    Result view = store.execute("select * from sound_view order by s");
    assertThat(view.columns().stream().map(Schema.Field::name))
        .containsExactly("s", "count(*)", "sum(a + 1)");
    assertThat(view.toList()).hasToString("[[x, 1, 2], [y, 1, 2], [z, 1, 3]]");
    assertThat(rows("select b, n from two_strings")).isEqualTo("[[a, 3]]");
    assertThat(rows("explain select a from t where s = 'x'")).contains("sound");
    assertThat(rows("explain select s from t where a = 1"))
        .containsAnyOf("replaced", "with_option");
  }

  @Test
  void aRefusedViewSaysWhatToDo() {
    for (String view : REFUSED_VIEWS) {
      assertThatThrownBy(() -> rows("select * from " + view))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining(view + " is no longer valid: drop it")
          .hasMessageContaining("create materialized view " + view + " as select");
    }
  }

  @Test
  void eachIsListedAndCanBeDropped() {
    for (String index : ODD_INDEXES) {
      assertThat(rows("show tables")).contains("[" + index + ", index]");
      store.execute("drop index \"" + index + "\"");
    }
    for (String view : REFUSED_VIEWS) {
      assertThat(rows("show tables")).contains("[" + view + ", materialized view]");
      store.execute("drop materialized view " + view);
    }
    assertThat(store.execute("show tables").toList().stream().map(row -> row.get(0)))
        .containsExactlyInAnyOrder("t", "sound", "sound_view", "two_strings");
  }

  /** The tables of a statement that does not parse are unknown, so it is dropped by its name. */
  @Test
  void theyGoWithTheirTable() {
    store.execute("drop table t");
    store.execute("drop materialized view if exists too_deep");
    assertThat(rows("show tables")).isEqualTo("[]");
  }

  private String rows(String sql) {
    return store.execute(sql).toList().toString();
  }
}
