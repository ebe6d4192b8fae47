package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A result that fails as it streams is closed, wherever in the query the failure lies. */
class FailingStreamTest {
  @AutoClose private final Store store = Store.inMemory();

  @ParameterizedTest
  @ValueSource(strings = {"select n * n from t", "select n from t where n * n > 0"})
  void itLetsGoOfItsSnapshot(String sql) {
    store.execute("create table t (n bigint)");
    store.execute("insert into t values (0)");
    for (int size = 1; size < 1 << 14; size *= 2) {
      store.execute("insert into t select n + ? from t", size);
    }
    store.execute("insert into t values (4000000000)");

    try (Result result = store.execute(sql)) {
      assertThat(store.database.pager.openPins()).isOne();
      assertThatThrownBy(result::toList).isInstanceOf(ArithmeticException.class);
      assertThat(store.database.pager.openPins()).isZero();
    }
  }
}
