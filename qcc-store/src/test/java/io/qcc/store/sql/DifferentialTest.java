package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random data, changes and queries, with DuckDB as the oracle. Each query runs on one thread in a
 * plain store, and on up to four in a store that has indexes and views.
 */
class DifferentialTest {
  private static final int QUERIES_PER_ROUND = 8;

  /** A query takes a thread for each two pages of 2,048 rows. */
  private static final int ROWS_FOR_FOUR_THREADS = 4 * 2 * 2048;

  /** A helper that finds no page left uses far less of the processor than this. */
  private static final long BUSY_NANOS = 1_000_000;

  private final Oracle oracle = new Oracle();
  private final Store plain = Store.inMemory();
  private final Store indexed = Store.inMemory();
  private final StringBuilder plans = new StringBuilder();
  private int queries;
  private int withSeveralRows;
  private int withBusyHelper;

  DifferentialTest() throws SQLException {}

  static LongStream seeds() {
    return LongStream.range(0, Integer.getInteger("qcc.tortureRounds", 2));
  }

  @AfterEach
  void close() throws SQLException {
    plain.close();
    indexed.close();
    oracle.close();
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void agreesOnManyPages(long seed) {
    RandomSql random = new RandomSql(seed);
    fill(random.rows(1400, Set.of()));
    assertThat(sales()).isGreaterThan(ROWS_FOR_FOUR_THREADS);
    play(random, 10);
    assertThat(withSeveralRows).as("results of several rows").isGreaterThan(queries / 5);
    assertThat(withBusyHelper).as("queries on several threads").isPositive();
    assertThat(plans).contains("materialized view", "inverted index", "ordered index");
  }

  /** Later changes add a few sales. */
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void agreesFromAnEmptyFactTable(long seed) {
    RandomSql random = new RandomSql(-1 - seed);
    fill(random.rows(1, Set.of("sale")));
    assertThat(sales()).isZero();
    play(random, 6);
  }

  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void agreesWithEmptyDimensions(long seed) {
    RandomSql random = new RandomSql(Long.MIN_VALUE + seed);
    fill(random.rows(100, seed % 2 == 0 ? Set.of("region", "item") : Set.of("shop")));
    play(random, 6);
    assertThat(withSeveralRows).isPositive();
  }

  @ParameterizedTest
  @CsvSource({
    "select 1.50, select 1.5, the type of column 1",
    "select 1, select 1e0, the type of column 1",
    "select 0.00000001, select 0.00000002, should be",
    "select 1e0, select 1.00001e0, should be",
    "select 1, select 1 where false, the number of rows"
  })
  void theOracleSeesAWrongAnswer(String asked, String answered, String complaint) {
    Result wrong = plain.execute(answered);
    assertThatThrownBy(() -> oracle.assertAgrees(asked, wrong.columns(), wrong.toList()))
        .hasMessageContaining(complaint);
  }

  private void fill(List<String> rows) {
    RandomSql.TABLES.forEach(this::change);
    rows.forEach(this::change);
    RandomSql.DEFINITIONS.forEach(indexed::execute);
  }

  private long sales() {
    return (Long) plain.execute("select count(*) from sale").toList().get(0).get(0);
  }

  private void play(RandomSql random, int rounds) {
    for (int round = 0; round < rounds; round++) {
      List<String> batch = new ArrayList<>(random.servedQueries());
      Stream.generate(random::query).limit(QUERIES_PER_ROUND).forEach(batch::add);
      for (String query : batch) {
        try {
          compare(query);
        } catch (RuntimeException | AssertionError | SQLException e) {
          throw new AssertionError(query + "\n" + e.getMessage(), e);
        }
      }
      change(random.change());
    }
  }

  private void change(String sql) {
    long count = oracle.change(sql);
    List<?> expected = sql.startsWith("create") ? List.of() : List.of(List.of(count));
    assertThat(plain.execute(sql).toList()).as(sql).isEqualTo(expected);
    assertThat(indexed.execute(sql).toList()).as(sql).isEqualTo(expected);
  }

  private void compare(String query) throws SQLException {
    Result alone = plain.execute(Query.of(query).threads(1));
    List<List<Object>> rows = alone.toList();
    oracle.assertAgrees(query, alone.columns(), rows);

    Map<Long, Long> before = nanosOfHelpers();
    Result shared = indexed.execute(Query.of(query).threads(4));
    assertThat(shared.toList()).isEqualTo(rows);
    assertThat(shared.columns()).isEqualTo(alone.columns());
    boolean helped =
        nanosOfHelpers().entrySet().stream()
            .anyMatch(now -> now.getValue() - before.getOrDefault(now.getKey(), 0L) > BUSY_NANOS);

    queries++;
    withSeveralRows += rows.size() > 1 ? 1 : 0;
    withBusyHelper += helped ? 1 : 0;
    plans.append(indexed.execute("explain " + query).toList());
  }

  /** Returns the processor time of each thread that helps queries, by its id. */
  private static Map<Long, Long> nanosOfHelpers() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    Map<Long, Long> nanos = new HashMap<>();
    for (ThreadInfo thread : threads.getThreadInfo(threads.getAllThreadIds())) {
      if (thread != null && thread.getThreadName().startsWith("qcc-query")) {
        nanos.put(thread.getThreadId(), threads.getThreadCpuTime(thread.getThreadId()));
      }
    }
    return nanos;
  }
}
