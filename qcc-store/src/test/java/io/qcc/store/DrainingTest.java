package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.testing.Scenario;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One transaction takes row after row from the head of a table, by one and the same search. */
class DrainingTest extends ShopFixture {
  private static final String TAKE = "delete from item order by id limit 1 returning id";

  /** On 25 rows a transaction follows the newest state, and on 200 it comes to take a snapshot. */
  @ParameterizedTest
  @ValueSource(ints = {25, 200})
  void itGetsEachRowOnceWithThoseThatItPutsBackOrUndeletes(int count) {
    try (SqlTransaction txn = drained(count)) {
      SqlTransaction.Mark mark = txn.mark();
      assertThat(take(txn)).isEqualTo(count);
      assertThat(take(txn)).isEqualTo(count + 1);
      txn.rollBackTo(mark);
      assertThat(take(txn)).isEqualTo(count);
      txn.execute("insert into item (id) values (3)");
      assertThat(take(txn)).isEqualTo(3);
      for (int i = 0; i < 2; i++) {
        assertThat(txn.execute("select id from item order by id limit 2").toList())
            .hasToString("[[%d], [%d]]".formatted(count + 1, count + 2));
      }
      assertThat(txn.execute("select id from item order by id desc limit 1").toList())
          .hasToString("[[4999]]");
      assertThat(take(txn)).isEqualTo(count + 1);
      txn.commit();
    }
    assertThat(rows("select min(id) from item")).isEqualTo("[[%d]]".formatted(count + 2));
  }

  @Test
  void aRowThatComesIntoTheLastStretchIsAConflict() {
    store.execute("delete from item where id = 200");
    SqlTransaction txn = drained(200);
    assertThat(take(txn)).isEqualTo(201);

    store.execute("insert into item (id) values (200)");

    assertConflicts(txn);
  }

  @Test
  void theSameSearchMayBeNestedInItself() {
    try (SqlTransaction txn = store.begin()) {
      txn.execute("delete from item where id < 200");
      for (int i = 0; i < 3; i++) {
        assertThat(
                txn.execute("select count(*) from item a, item b where a.id < 203 and b.id < 203")
                    .toList())
            .hasToString("[[9]]");
      }
    }
  }

  /** If each search recorded the rows that it steps over, the draft would outgrow its limit. */
  @ParameterizedTest
  @ValueSource(
      strings = {"delete from job order by id limit 1", "delete from job where state = 0 limit 1"})
  @Tag("slow")
  void theRowsThatItHasTakenAreNotReadAgain(String take) throws Exception {
    Scenario.run(List.of("-Xmx128m"), DrainingTest.class, "drain", take);
  }

  static void drain(String take) {
    try (Store small = Store.inMemory();
        SqlTransaction txn = small.begin()) {
      small.execute("create table job (id int primary key, state int)");
      small.execute("create index by_state on job (state)");
      IntStream.range(0, 10_000).forEach(id -> small.execute("insert into job values (?, 0)", id));
      IntStream.range(0, 10_000)
          .forEach(i -> assertThat(txn.execute(take).changedRows()).hasValue(1));
      txn.commit();
      assertThat(small.execute("select * from job where state = 0")).isEmpty();
    }
  }

  private SqlTransaction drained(int count) {
    SqlTransaction txn = store.begin();
    IntStream.range(0, count).forEach(id -> assertThat(take(txn)).isEqualTo(id));
    return txn;
  }

  private static long take(SqlTransaction txn) {
    return (Long) txn.execute(TAKE).toList().get(0).get(0);
  }
}
