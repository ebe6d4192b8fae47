package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.Optional;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatementInfoTest {
  @AutoClose private final Store store = Store.inMemory();

  @ParameterizedTest
  @CsvSource({
    "select ?2 from t, true, false, true, 2",
    "explain delete from t, true, false, true, 0",
    "show tables, true, false, true, 0",
    "delete from t where n = ?, false, true, false, 1",
    "insert into t values ('?') returning n, false, true, true, 0",
    "create table t as select 1 as n, false, false, false, 0"
  })
  void theTextTellsTheKind(
      String sql, boolean isQuery, boolean changesRows, boolean givesRows, int parameters) {
    StatementInfo info = store.describe(sql);

    assertThat(new boolean[] {info.isQuery(), info.changesRows(), info.givesRows()})
        .containsExactly(isQuery, changesRows, givesRows);
    assertThat(info.parameterCount()).isEqualTo(parameters);
    assertThat(store.tables()).isEmpty();
  }

  @Test
  void typesFollowTheSchemaOfTheMoment() {
    StatementInfo info = store.describe("update t set d = ? where u = ? returning d");
    assertThatIllegalArgumentException().isThrownBy(() -> info.columns("", ""));
    store.execute("create table t (u uuid primary key, d date)");

    assertThat(info.columns("", "")).containsExactly(new Schema.Field("d", Type.DATE));
    assertThat(info.parameterTypes("", ""))
        .containsExactly(Optional.of(Type.DATE), Optional.of(Type.UUID));
  }
}
