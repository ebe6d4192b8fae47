package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the corpus cannot say of plain views. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PlainViewsTest {
  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table t (a integer)");
    store.execute("insert into t values (7)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  /** Each view names the last twice. The second kind is bound anew for each statement. */
  @ParameterizedTest
  @ValueSource(strings = {"select a from t", "select max(a) as a from t group by now()"})
  void aChainOfViewsIsBoundOnceAndIsLimited(String first) {
    store.execute("create view v1 as " + first);
    for (int i = 2; i <= 32; i++) {
      store.execute(
          "create view v%d as select a from v%d x join v%<d y using (a)".formatted(i, i - 1));
    }
    store.execute("alter table t rename column a to b");
    assertThat(store.execute("describe v32").toList()).hasToString("[[a, INTEGER, null]]");
    assertThatThrownBy(() -> store.execute("create view v33 as select * from v32"))
        .hasMessageContaining("at most 32 deep");
    store.execute("create view v0 as select b as a from t");
    assertThatThrownBy(() -> store.execute("create or replace view v1 as select * from v0"))
        .hasMessageContaining("at most 32 deep");
  }

  /** Parentheses may be 32 deep, so a text that nested further each time would be refused. */
  @Test
  void aViewFollowsAnyNumberOfChanges() {
    store.execute("create view v as select * from t");
    store.execute("alter table t rename column a to a0");
    for (int i = 0; i < 40; i++) {
      store.execute("alter table t rename column a%d to a%d".formatted(i, i + 1));
      store.execute("alter table t add b%d integer".formatted(i));
      store.execute("alter table t rename to u");
      store.execute("alter table u rename to t");
    }
    assertThat(store.execute("describe v").toList()).hasToString("[[a, INTEGER, null]]");
  }

  @Test
  void javaCannotDropATableFromUnderAView() {
    store.execute("create view v as select * from t");
    assertThatThrownBy(() -> store.dropTable("T"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("The view v reads t");
    store.execute("drop view v");
    store.dropTable("T");
    assertThat(store.tables()).isEmpty();
  }

  @Test
  void aSnapshotKeepsTheViewThatItHad() {
    store.execute("create view v as select a from t");
    try (Snapshot old = store.snapshot()) {
      store.execute("create or replace view v as select -a as a from t");
      assertThat(old.query("select * from v").toList()).containsExactly(List.of(7L));
      assertThat(store.execute("select * from v").toList()).containsExactly(List.of(-7L));
    }
  }
}
