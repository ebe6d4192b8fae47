package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Schema;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A statement with parameters means what it does with the values written in, whatever ran before.
 */
class OpenParametersTest {
  private static final Map<String, Object> VALUES = new LinkedHashMap<>();

  static {
    VALUES.put("0", 0L);
    VALUES.put("2", 2);
    VALUES.put("1.50", new BigDecimal("1.50"));
    VALUES.put("2.25", new BigDecimal("2.25"));
    VALUES.put("2e0", 2.0);
    VALUES.put("'2'", "2");
    VALUES.put("'1.5'", "1.5");
    VALUES.put("'a%'", "a%");
    VALUES.put("'2024-01'", "2024-01");
    VALUES.put("'2024-01-02'", "2024-01-02");
    VALUES.put("date '2024-01-02'", LocalDate.of(2024, 1, 2));
    VALUES.put("true", true);
    VALUES.put("null", null);
  }

  @RegisterExtension final Actors actors = new Actors();

  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table t (id int primary key, d decimal(9,2), s varchar, day date)");
    store.execute(
        "insert into t values (0, 1.5, 'ab', '2024-01-02'), (2, 2.25, '2', null), (3, null, null, '2024-01-01')");
    store.execute("create index i on t (d)");
    store.execute("create materialized view v as select s, sum(d) from t where id < 2 group by s");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select ?1 + ?2, ?1 * d, -?2 from t",
        "select id from t where id = ?1 or d > ?2",
        "select id from t where d in (?1, ?2, 7) or id not in (?1, d)",
        "select id from t where day = ?1 || '-02' or day between ?2 and ?2",
        "select day + ?1, day - ?2 from t",
        "select id from t where s like ?1 escape '!' or s ilike ?2",
        "select round(d, ?1), round(d, ?2 + 1), round(?1, 1) from t",
        "select coalesce(?1, ?2), nullif(?1, ?2), greatest(?1, ?2)",
        "select coalesce(?1, ?2) = d, case when id = 0 then ?1 else ?2 end from t",
        "select cast(?1 as varchar) = id, cast(?2 as decimal(5,1)) from t",
        "select id + ?1, count(*) from t group by id + ?2",
        "select ?1, count(*) from t group by rollup(?2 || '')",
        "select id + ?1, ?2 from t group by rollup(id, id + 2)",
        "select distinct id * ?1 from t order by id * ?2",
        "select s, sum(d) from t where id < ?1 group by s having sum(d * ?2) > 0",
        "select a.id from t a left join t b on a.id + ?1 = b.id where b.d is distinct from ?2",
        "select id from t order by id limit (?1) offset (?2)",
        "select id from t where ?1 and (false or ?2 is null)",
        "select substr(s, ?1), year(?2) from t",
        "select case when id < 0 then cast(?1 as int) end, ?2 from t"
      })
  void eachPairOfValuesGivesWhatItsLiteralsGive(String sql) {
    int answered = 0;
    for (Map.Entry<String, Object> one : VALUES.entrySet()) {
      for (Map.Entry<String, Object> other : VALUES.entrySet()) {
        String literal = sql.replace("?1", one.getKey()).replace("?2", other.getKey());
        String expected = outcome(literal);
        assertThat(outcome(sql, one.getValue(), other.getValue())).as(literal).isEqualTo(expected);
        answered += expected.startsWith("[") ? 1 : 0;
      }
    }
    assertThat(answered).isGreaterThan(1);
  }

  @Test
  void aCachedPlanDoesNotKeepItsFirstTime() {
    List<Object> first = store.execute("select now(), now()").toList().get(0);
    assertThat(first.get(0)).isEqualTo(first.get(1));
    Eventually.until(
        "the time moves",
        () -> !store.execute("select now(), now()").toList().get(0).equals(first));
  }

  /** Table x alternates between two layouts, so a plan of the wrong version would misread it. */
  @Test
  void aStatementNeverRunsWithThePlanOfAnotherVersion() {
    Actor<Void> changer =
        actors.run(
            "changer",
            () -> {
              for (int i = 0; i < 1500; i++) {
                store.execute(
                    "create table x "
                        + (i % 2 == 0 ? "(a int, b varchar)" : "(b varchar, c date, a int)"));
                store.execute("insert into x (a, b) values (7, 'seven')");
                store.execute("drop table x");
              }
            });
    while (!changer.isDone()) {
      for (String sql : List.of("insert into x (a, b) values (7, 'seven')", "select a, b from x")) {
        try {
          List<List<Object>> found = store.execute(sql).toList();
          assertThat(found)
              .allMatch(row -> row.equals(List.of(7L, "seven")) || row.equals(List.of(1L)));
        } catch (InvalidRequestException e) {
          assertThat(e.sqlState()).isEqualTo("42P01");
        }
      }
    }
    changer.join();
  }

  private String outcome(String sql, Object... values) {
    List<Object> outcome = new ArrayList<>();
    Throwable thrown =
        catchThrowable(
            () -> {
              Result result = store.execute(sql, values);
              outcome.add(result.columns().stream().map(Schema.Field::type).toList());
              outcome.add(result.toList());
            });
    return thrown == null ? outcome.toString() : ((SqlFailure) thrown).sqlState();
  }
}
