package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.ConflictException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A lone MIN or MAX that is read off the end of a key or an index. */
class MinAndMaxTest {
  private static final long SEED = 20;
  private static final List<String> CONDITIONS =
      List.of("true", "g = 1", "g in (0, 2)", "g = 1 and n < 20", "n > 10", "id % 3 = 0", "g = 9");

  private final Store store = Store.inMemory();

  @BeforeEach
  void createTable() {
    store.execute("create table t (id int primary key, g int, n int, s text, f double)");
    store.execute("create index by_group on t (g, n)");
    store.execute("create index by_s on t (s)");
    store.execute("create index by_f on t (f)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  /** A second aggregate makes the query go over all its rows. */
  @Test
  void itEqualsThatOfAllRows() {
    Random random = new Random(SEED);
    for (int round = 0; round < 30; round++) {
      try (SqlTransaction txn = store.begin()) {
        for (int change = 0; change < 3; change++) {
          changeARow(txn, random);
        }
        for (String function : List.of("min", "max")) {
          for (String column : List.of("id", "n", "s", "f")) {
            for (String condition : CONDITIONS) {
              String lone = "select %s(%s) from t where %s".formatted(function, column, condition);
              String all = lone.replace(" from", ", count(*) from");
              assertThat(valueOf(txn.execute(lone)))
                  .as("%s in a transaction, with seed %d", lone, SEED)
                  .isEqualTo(valueOf(txn.execute(all)));
              assertThat(valueOf(store.execute(lone)))
                  .as("%s, with seed %d", lone, SEED)
                  .isEqualTo(valueOf(store.execute(all)));
            }
          }
        }
        txn.commit();
      }
    }
  }

  /** Any row but the last would overflow. */
  @Test
  void itReadsNoFurtherThanItsValue() {
    store.execute("insert into t (id, n) values (1, 2), (2, 2), (3, 1)");
    assertThat(valueOf(store.execute("select max(id) from t where n * ? > 0", Long.MAX_VALUE)))
        .isEqualTo("3");
    assertThat(store.execute("explain select max(n) from t where g = 1").toList().toString())
        .contains("by_group, backwards", "stop at the first value");
  }

  @Test
  void aTransactionConflictsOnlyWithAnotherAnswer() {
    store.execute("insert into t (id) values (5)");
    try (SqlTransaction kept = store.begin();
        SqlTransaction lost = store.begin()) {
      kept.execute("select min(id) from t");
      kept.execute("update t set n = 1 where id = 5");
      lost.execute("select max(id) from t");
      lost.execute("update t set n = 2 where id = 5");
      store.execute("insert into t (id) values (6)");
      kept.commit();
      assertThatThrownBy(lost::commit).isInstanceOf(ConflictException.class);
    }
  }

  private static void changeARow(SqlTransaction txn, Random random) {
    int id = random.nextInt(40) - 20;
    txn.execute("delete from t where id = ?", id);
    int n = random.nextInt(40);
    if (n % 4 == 0) {
      txn.execute("insert into t (id, g) values (?, ?)", id, random.nextInt(3));
    } else if (n % 4 != 1) {
      double f = n == 2 ? Double.NaN : n - 20.5;
      txn.execute("insert into t values (?, ?, ?, ?, ?)", id, random.nextInt(3), n, "s" + n, f);
    }
  }

  private static String valueOf(Result result) {
    return String.valueOf(result.toList().get(0).get(0));
  }
}
