package io.qcc.store.sql.nested;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.SqlTransaction;
import io.qcc.store.Store;
import io.qcc.store.sql.nested.RandomStatements.Question;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random nested queries and changes, in each way of running them, with DuckDB as the judge. */
class NestedDifferentialTest {
  private static final int QUERIES_PER_ROUND = 6;
  private static final Pattern COMPARED_LITERAL =
      Pattern.compile("(?<=[=<>] )(?:date '([^']+)'|\\d(?=\\)))");

  private final Judge judge = new Judge();
  private final Store store = Store.inMemory();
  private boolean large;
  private int asked;
  private int judged;
  private int withRows;

  NestedDifferentialTest() throws SQLException {}

  /** Some further seed would meet a fault of DuckDB's, which a person must tell from ours. */
  static LongStream seeds() {
    return LongStream.rangeClosed(1, Math.min(24, Integer.getInteger("qcc.tortureRounds", 6)));
  }

  static LongStream fewerSeeds() {
    return seeds().filter(seed -> seed % 6 == 0);
  }

  @AfterEach
  void close() throws SQLException {
    store.close();
    judge.close();
  }

  @Test
  void agreesOnSmallTables() {
    playOnSmallTables(0, 12);
  }

  @Test
  void agreesOnLargeTablesWithAnyThreads() {
    playOnLargeTables(0, 6);
  }

  @Tag("slow")
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("seeds")
  void agreesOnOtherSmallTables(long seed) {
    playOnSmallTables(seed, 18);
  }

  @Tag("slow")
  @ParameterizedTest(name = "seed {0}")
  @MethodSource("fewerSeeds")
  void agreesOnOtherLargeTables(long seed) {
    playOnLargeTables(seed, 24);
  }

  private void playOnSmallTables(long seed, int rounds) {
    RandomStatements random = setUp(seed);
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < QUERIES_PER_ROUND; i++) {
        checkInEachWay(random.query(1 + i % 3));
      }
      String change = random.change(2);
      switch (round % 3) {
        case 0 -> change(change, this::alone);
        case 1 -> change(change, this::inBody);
        default -> changeAndAskInTransaction(change, random);
      }
      assertSameTables(change);
    }
    assertEnoughWasJudged();
  }

  private void changeAndAskInTransaction(String change, RandomStatements random) {
    try (SqlTransaction txn = store.begin()) {
      change(change, sql -> Answer.of(txn.execute(sql)));
      for (int i = 0; i < QUERIES_PER_ROUND; i++) {
        check(random.query(2), sql -> Answer.of(txn.execute(sql)));
      }
      txn.commit();
    }
  }

  private void playOnLargeTables(long seed, int queries) {
    large = true;
    RandomStatements random = setUp(seed);
    assertThat(store.execute("select count(distinct id) > 32768 from t").toList())
        .containsExactly(List.of(true));
    for (int i = 0; i < queries; i++) {
      Question question = random.query(1 + i % 2);
      Answer alone = check(question, sql -> onThreads(sql, 1));
      Answer shared = run(question.sql(), sql -> onThreads(sql, 4));
      assertSame(question.sql() + " on four threads", shared, alone);
    }
    assertEnoughWasJudged();
  }

  private RandomStatements setUp(long seed) {
    RandomStatements random = new RandomStatements(seed, large);
    random.setUp().forEach(this::define);
    for (int views = 0; views < 2; views++) {
      define(random.createView(query -> judge.answer(query, large).isPresent()));
    }
    return random;
  }

  private void define(String sql) {
    assertThat(judge.change(sql, large)).as(sql).isPresent();
    store.execute(Wording.forStore(sql)).close();
  }

  private void change(String sql, Function<String, Answer> way) {
    OptionalLong expected = judge.change(sql, large);
    if (expected.isPresent()) {
      assertThat(run(sql, way).rows()).as(sql).containsExactly("[" + expected.getAsLong() + "]");
    }
  }

  /** Returns the store's rows as they came. A query that DuckDB refuses must still be answered. */
  private Answer check(Question question, Function<String, Answer> way) {
    Answer rows = run(question.sql(), way);
    Answer actual = rows.comparable(question.sorted());
    Optional<Answer> expected = expected(question, large);
    // DuckDB has faults both with its optimizer and without, so either answer will do.
    if (expected.isPresent()
        && !expected.get().equals(actual)
        && !expected(question, !large).equals(Optional.of(actual))) {
      assertSame(question.sql(), actual, expected.get());
    }
    asked++;
    judged += expected.isPresent() ? 1 : 0;
    withRows += actual.rows().isEmpty() ? 0 : 1;
    return rows;
  }

  private void checkInEachWay(Question question) {
    String sql = question.sql();
    boolean sorted = question.sorted();
    Answer alone = check(question, this::alone).comparable(sorted);
    assertSame(sql + " on a snapshot", run(sql, this::onSnapshot).comparable(sorted), alone);
    assertSame(sql + " with parameters", run(sql, this::withParameters).comparable(sorted), alone);
    assertSame(sql + " in a body", run(sql, this::inBody).comparable(sorted), alone);
  }

  private void assertSameTables(String change) {
    for (String table : List.of("t", "u")) {
      Question all = new Question("select * from " + table, false);
      Answer actual = alone(all.sql()).comparable(false);
      assertSame(change, actual, expected(all, large).orElseThrow());
    }
  }

  private Optional<Answer> expected(Question question, boolean optimized) {
    return judge.answer(question.sql(), optimized).map(rows -> rows.comparable(question.sorted()));
  }

  private void assertEnoughWasJudged() {
    assertThat(judged).as("queries that DuckDB answered").isGreaterThan(asked * 2 / 3);
    assertThat(withRows).as("queries with rows").isGreaterThan(asked / 5);
  }

  private Answer alone(String sql) {
    return Answer.of(store.execute(sql));
  }

  /** A plan is then bound without the values that it compares with. */
  private Answer withParameters(String sql) {
    List<Object> values = new ArrayList<>();
    String open =
        COMPARED_LITERAL
            .matcher(sql)
            .replaceAll(
                literal -> {
                  String day = literal.group(1);
                  values.add(day == null ? Long.valueOf(literal.group()) : LocalDate.parse(day));
                  return "?";
                });
    return Answer.of(store.execute(open, values.toArray()));
  }

  private Answer onThreads(String sql, int threads) {
    return Answer.of(store.execute(Query.of(sql).threads(threads)));
  }

  private Answer onSnapshot(String sql) {
    try (Snapshot snapshot = store.snapshot()) {
      return Answer.of(snapshot.query(sql));
    }
  }

  private Answer inBody(String sql) {
    Rows all = Rows.create();
    store.tables().forEach(all::whole);
    return store.call(all, txn -> Answer.of(txn.execute(sql)));
  }

  private static Answer run(String sql, Function<String, Answer> way) {
    try {
      return way.apply(Wording.forStore(sql));
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(Wording.forStore(sql), e);
    }
  }

  private static void assertSame(String what, Answer actual, Answer expected) {
    if (!actual.equals(expected)) {
      throw new AssertionError(Wording.forStore(what) + "\n" + actual.differenceFrom(expected));
    }
  }
}
