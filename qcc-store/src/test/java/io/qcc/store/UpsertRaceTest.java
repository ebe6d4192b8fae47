package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Statements that race for one value or one row. None may fail, and none may be lost. */
class UpsertRaceTest {
  private static final int THREADS = 4;
  private static final int ROUNDS = 150 * Integer.getInteger("qcc.tortureRounds", 1);

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  /** The two share no key of the scheduler, so only the commit can find that the value is taken. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"do nothing | [[2, 1]]", "do update set n = t.n + 1 | [[2, 2]]"})
  void aValueThatIsTakenDuringTheWaitIsAConflictAndNoDuplicate(String action, String rows) {
    store.execute("create table t (id int primary key, u int unique, n int)");
    Actor<Result> upsert =
        store.call(
            Rows.writing(store.table("t"), 1),
            txn -> {
              long alone = store.dump().toString().lines().count();
              Actor<Result> waiting =
                  actors.call(
                      "upsert",
                      () ->
                          store.execute(
                              "insert into t values (1, 7, 1) on conflict (u) " + action));
              Eventually.until("it waits", () -> store.dump().toString().lines().count() > alone);
              actors.run("rival", () -> store.execute("insert into t values (2, 7, 1)")).join();
              return waiting;
            });
    upsert.join();

    assertThat(store.execute("select id, n from t").toList()).hasToString(rows);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "u int primary key",
        "u int unique",
        "id int generated always as identity, u int unique"
      })
  void racingUpsertsCountEachOnce(String columns) {
    store.execute("create table t (" + columns + ", n int)");
    CyclicBarrier start = new CyclicBarrier(THREADS);
    AtomicLong firsts = new AtomicLong();
    actors.runAll(
        THREADS,
        thread -> {
          for (int value = 0; value < ROUNDS; value++) {
            start.await();
            Query upsert =
                Query.of(
                    "insert into t (u, n) values (?, 1) on conflict (u) do update set n = t.n + 1 returning n",
                    value);
            Result result =
                thread % 2 == 0 ? store.execute(upsert) : store.executeAll(List.of(upsert)).get(0);
            firsts.addAndGet(result.toList().equals(List.of(List.of(1L))) ? 1 : 0);
          }
        });

    assertThat(firsts).hasValue(ROUNDS);
    assertThat(store.execute("select count(*), min(n), max(n) from t"))
        .containsExactly(List.of((long) ROUNDS, (long) THREADS, (long) THREADS));
  }

  @Test
  void upsertsRaceWithDeletionsOfTheirValue() {
    store.execute("create table t (id int generated always as identity, u int unique)");
    AtomicLong rows = new AtomicLong();
    actors.runAll(
        THREADS,
        thread -> {
          for (int i = 0; i < 4 * ROUNDS; i++) {
            rows.addAndGet(changed("insert into t (u) values (1) on conflict do nothing"));
            rows.addAndGet(thread == 0 ? 0 : -changed("delete from t where u = 1"));
          }
        });

    assertThat(store.execute("select count(*) from t")).containsExactly(List.of(rows.get()));
  }

  @Test
  void theConsumersOfAQueueTakeEachRowOnceAndInOrder() {
    store.execute("create table job (id int primary key, due int)");
    store.execute("create index by_due on job (due)");
    IntStream.range(0, THREADS * ROUNDS)
        .forEach(id -> store.execute("insert into job values (?, ?)", -id, id));
    actors.runAll(
        THREADS,
        thread -> {
          List<Long> taken = new ArrayList<>();
          for (int i = 0; i < ROUNDS; i++) {
            store
                .execute("delete from job order by due limit 1 returning due")
                .forEach(row -> taken.add((Long) row.get(0)));
          }
          assertThat(taken).hasSize(ROUNDS).isSorted();
        });

    assertThat(store.execute("select * from job")).isEmpty();
  }

  private long changed(String sql) {
    return store.execute(sql).changedRows().orElseThrow();
  }
}
