package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.failure.ConflictException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Transactions of statements race on threads, and keep invariants that no constraint holds. */
class SqlRacesTest extends ShopFixture {
  private static final int THREADS = 6;

  /**
   * Each way to ask has its own claim: a watched range, a prefix, a scan, or a table with no key.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sale where item = ?; sale (item) values (?)",
        "slot where room = ? + 900; slot values (? + 900, THREAD, 0)",
        "sale where item + 0 = ?; sale (item) values (?)",
        "note where n = ?; note values (?)"
      })
  void onlyOneTakesEachFreePlace(String search, String insert) {
    AtomicInteger taken = new AtomicInteger();
    actors.runAll(
        THREADS,
        thread -> {
          for (int place = 0; place < 300; place++) {
            try (SqlTransaction txn = store.begin()) {
              if (txn.execute("select 1 from " + search, place).toList().isEmpty()) {
                txn.execute("insert into " + insert.replace("THREAD", "" + thread), place);
                Thread.yield();
                txn.commit();
                taken.incrementAndGet();
              }
            } catch (ConflictException lost) {
              assertThat(store.execute("select 1 from " + search, place)).hasSize(1);
            }
          }
        });
    assertThat(taken).hasValue(300);
  }

  @Test
  void transfersNeverFailBesideChangesOfTheSchema() {
    store.execute("update item set stock = 1000000 where id < 4");
    AtomicInteger running = new AtomicInteger(THREADS - 1);
    actors.runAll(
        THREADS,
        thread -> {
          if (thread == 0) {
            do {
              changeTheSchemaAndBack();
            } while (running.get() > 0);
            return;
          }
          try {
            Random random = new Random(thread);
            IntStream.range(0, 200).forEach(i -> transfer(random));
          } finally {
            running.decrementAndGet();
          }
        });
    assertThat(rows("select sum(stock) from item where id < 4")).isEqualTo("[[4000000]]");
    assertThat(rows("select count(*) from sale")).isEqualTo("[[1000]]");
    assertThat(store.stats().openSnapshots()).isZero();
  }

  private void transfer(Random random) {
    List<Query> statements =
        List.of(
            Query.of(
                "update item set stock = stock - 1 where code = ? and stock > 0",
                "c" + random.nextInt(4)),
            Query.of("update item set stock = stock + 1 where id = ?", random.nextInt(4)),
            Query.of("insert into sale (item) values (?)", random.nextInt(4)));
    if (random.nextBoolean()) {
      store.executeAll(statements);
      return;
    }
    try (SqlTransaction txn = store.begin()) {
      statements.forEach(txn::execute);
      txn.commit();
    }
  }

  private void changeTheSchemaAndBack() {
    for (String table : List.of("item", "sale")) {
      store.execute("alter table " + table + " add more int");
      store.execute("create index by_more on " + table + " (more)");
      store.execute("update " + table + " set more = 1");
      store.execute("drop index by_more");
      store.execute("alter table " + table + " drop more");
    }
  }
}
