package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An UPDATE that only adds, in a body that has declared its row only to accumulate. */
class AccumulatingSqlTest {
  private static final String ADD = "update t set n = n + ? where id = ?";

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();
  private Table table;

  @BeforeEach
  void fill() {
    store.execute(
        "create table t (id text primary key, n int check (n >= 0), d decimal(9,2), x numeric)");
    store.execute("insert into t values ('a', 10, 1, 1), ('b', null, null, null)");
    table = store.table("t");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void itRunsBesideAnotherAndNeitherIsLost() {
    store.run(
        adding("a"),
        txn -> {
          txn.execute("update t set n = n - 3, d = d + 0.25, x = 0.125 + x where id = 'a'");
          actors
              .run("other", () -> store.run(adding("a"), other -> other.execute(ADD, 5, "a")))
              .join();
          txn.execute(ADD, 1, "a");
        });

    assertThat(rows()).isEqualTo("[[a, 13, 1.25, 1.125], [b, null, null, null]]");
  }

  @Test
  void nullStaysNullAndAMissingRowIsNotCounted() {
    Result result =
        store.call(
            Rows.writing(table, "a").accumulate(table, "b").accumulate(table, "c"),
            txn -> txn.execute("update t set n = n + 1, x = x + 1 where id in ('a', 'b', 'c')"));

    assertThat(result.changedRows()).hasValue(2);
    assertThat(rows()).isEqualTo("[[a, 11, 1.00, 2], [b, null, null, null]]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "n = 1 where",
        "n = n * 2 where",
        "n = n + d where",
        "d = d + 0.005 where",
        "n = n + null where",
        "n = n + 1 where n > 0 and"
      })
  void whatLooksAtTheRowIsRefused(String middle) {
    String before = rows();
    store.run(
        adding("a").write(table, "b"),
        txn ->
            assertThatThrownBy(() -> txn.execute("update t set " + middle + " id in ('a', 'b')"))
                .isInstanceOf(UndeclaredAccessException.class)
                .hasMessageContaining("accumulate"));

    assertThat(rows()).isEqualTo(before);
  }

  @Test
  void theCommitChecksTheSum() {
    assertThatThrownBy(() -> store.run(adding("a"), txn -> txn.execute(ADD, -11, "a")))
        .isInstanceOf(CheckException.class);
  }

  @Test
  void aRunAheadOfTheTurnIsRepeatedIfItsRowHasGone() {
    AtomicLong count = new AtomicLong(-1);
    Actor<Void> adder =
        store.call(
            Rows.writing(table, "a"),
            txn -> {
              Actor<Void> waiting =
                  actors
                      .run(
                          "adder",
                          () ->
                              store.runOpportunistically(
                                  adding("a"),
                                  other ->
                                      count.set(
                                          other.execute(ADD, 1, "a").changedRows().orElseThrow())))
                      .parked();
              txn.execute("delete from t where id = 'a'");
              return waiting;
            });
    adder.join();

    assertThat(count).hasValue(0);
  }

  private Rows adding(String key) {
    return Rows.create().accumulate(table, key);
  }

  private String rows() {
    return store.execute("select * from t order by id").toList().toString();
  }
}
