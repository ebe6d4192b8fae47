package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ConflictException;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Long results from a table that their own transaction has changed. */
class ChangedTableScansTest {
  /** This is too little to hold any of the long results. */
  private static final long MEMORY = 1 << 20;

  private final Store store = Store.inMemory();
  private final SqlTransaction txn = store.begin();

  @BeforeEach
  void fillAndChange() {
    store.execute("create table digit (d int)");
    store.execute(
        IntStream.range(0, 200)
            .mapToObj(d -> "(" + d + ")")
            .collect(Collectors.joining(",", "insert into digit values ", "")));
    store.execute("create table t (id int primary key, kind int, n int)");
    store.execute("insert into t select a.d * 200 + b.d, b.d % 2, 1 from digit a, digit b");
    store.execute("create index by_kind on t (kind)");
    txn.execute("update t set kind = 5, n = 2 where id = 10");
    txn.execute("update t set n = n + 1 where id = 11");
    txn.execute("delete from t where id in (0, 13)");
    txn.execute("insert into t values (-1, 0, 3), (50000, 1, 4), (13, 0, 5)");
  }

  @AfterEach
  void close() {
    txn.close();
    store.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", "false", "id >= 5", "kind = 0", "kind in (1, 0, 1)", "n > 1"})
  void theyStreamTheRowsThatTheCommitLeaves(String condition) {
    String sql = "select id, kind, n * ? from t where " + condition;
    List<List<Object>> seen = txn.execute(Query.of(sql, 3).memory(MEMORY)).toList();
    txn.commit();
    List<List<Object>> left = store.execute(sql, 3).toList();
    assertThat(seen.size()).isEqualTo(left.size());
    assertThat(new HashSet<>(seen)).isEqualTo(new HashSet<>(left));
  }

  @Test
  void laterStatementsAndTheCommitDoNotShowInThem() {
    try (Result result = txn.execute(Query.of("select n from t").memory(MEMORY))) {
      Iterator<List<Object>> rows = result.iterator();
      long sum = (Long) rows.next().get(0);
      txn.execute("delete from t where id in (39999, 50000)");
      txn.execute("update t set n = 100 where id in (39998, 11)");
      txn.commit();
      store.execute("delete from t");
      while (rows.hasNext()) {
        sum += (Long) rows.next().get(0);
      }
      assertThat(sum).isEqualTo(39_996 + 2 + 2 + 3 + 4 + 5);
    }
  }

  @Test
  void aRowThatWasReplacedCannotFailThem() {
    store.execute("update t set n = ? where id = 20", Long.MAX_VALUE);
    txn.execute("update t set n = 0 where id = 20");
    assertThat(txn.execute("select n + 1 from t where n + 1 > 0").toList()).hasSize(40_001);
  }

  @Test
  void aChangeOfWhatTheyShowedIsAConflict() {
    txn.execute("select id, n from t").toList();
    store.execute("update t set n = 9 where id = 30000");
    assertThatThrownBy(txn::commit).isInstanceOf(ConflictException.class);
  }

  @Test
  void aChangeOfWhatTheyDidNotShowIsNone() {
    txn.execute("select id, n from t").toList();
    store.execute("update t set kind = 9 where id = 30000");
    txn.commit();
    assertThat(store.execute("select n from t where id = 50000").toList()).hasToString("[[4]]");
  }
}
