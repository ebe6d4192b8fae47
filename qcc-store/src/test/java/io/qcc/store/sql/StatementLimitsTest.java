package io.qcc.store.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.testing.Scenario;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * No statement escapes its time, its memory or its thread's stack. Those that must be stopped would
 * run for far longer than the watchdog allows.
 */
@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StatementLimitsTest {
  private static final Duration SOON = Duration.ofMillis(150);

  /** A million letters that differ from row to row, so that no result can be reused. */
  private static final String TEXT = "lpad('' || a, 1000000, 'ā')";

  /** It matches at every place of the text, up to its last letter. */
  private static final String NEAR_MISS = "lpad('b', 500000, 'ā')";

  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table t (a integer, s varchar)");
    store.execute("insert into t values (0, 'a')");
    for (int rows = 1; rows < 2048; rows *= 2) {
      store.execute("insert into t select a + ?, s from t", rows);
    }
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select count(*) from t where $text like '%' || $miss || '%'",
        "select count(*) from t where $text ilike '%' || $miss || '%'",
        "select $text like '%_' || $miss || '%' from t",
        "select regexp_matches($text, '(ā?){1000}(ā?){1000}b') from t",
        "select regexp_matches(lpad('', 1000000, 'ā'), '(ā?){1000}(ā?){1000}b')",
        "select length(regexp_replace($text, 'ā*b|ā', '', 'g')) from t",
        "select length(regexp_replace($text, '(b?)', lpad('', 1000000, '\\1'), 'g')) from t",
        "select strpos($text, $miss) from t",
        "select contains($text, $miss) from t",
        "select length(replace($text, $miss, '')) from t",
        "select length(split_part($text, $miss, 1)) from t",
        "select length(ltrim($text, lpad('ā', 1000000, 'ē'))) from t",
        "select length(strftime(date '2024-01-01' + a, lpad('', 1000000, '%d'))) from t",
        "select lpad('', 1000000, 'ā') like '%' || $miss || '%'",
        "select sum(length($text) + length(upper($text)) + length(lower($text))) from t",
        "select a from t group by a having $text like '%' || $miss || '%'",
        "select $text like '%' || $miss || '%' from t group by a",
        "select count(*) from t join t u using (a) where u.s || $text like '%' || $miss || '%'",
        "insert into t (s) values (lpad('', 1000000, 'ā') like '%' || $miss || '%')",
        "update t set a = strpos($text, $miss)",
        "delete from t where $text like '%' || $miss || '%'"
      })
  void aTimeOutHoldsWithinARow(String template) {
    assertTimesOut(template.replace("$text", TEXT).replace("$miss", NEAR_MISS));
  }

  @Test
  void aTimeOutHoldsWithinACallOnConstants() {
    Query query =
        Query.of("select ? like ?", "a".repeat(1_000_000), "%" + "a".repeat(500_000) + "b%");
    assertThatThrownBy(() -> store.execute(query.timeout(SOON)).toList())
        .isInstanceOf(CancellationException.class);
  }

  @Test
  void aCancelHoldsWithinARow() {
    Query query = Query.of("select " + TEXT + " like '%' || " + NEAR_MISS + " || '%' from t");
    CompletableFuture.delayedExecutor(SOON.toMillis(), TimeUnit.MILLISECONDS)
        .execute(query::cancel);
    assertThatThrownBy(() -> store.execute(query).toList())
        .isInstanceOf(CancellationException.class)
        .hasMessageContaining("cancelled");
  }

  @Test
  void aTimeOutHoldsOverTheGroupsOfAView() {
    store.execute("create materialized view v as select a, count(*) from t group by a");
    assertTimesOut(
        "select count(*) from t where " + TEXT + " like '%' || " + NEAR_MISS + " || '%'");
  }

  /** A parser that finds the mistake at once is right too. */
  @Test
  void aTimeOutHoldsWhileAStatementIsParsed() {
    String sql = "select " + "coalesce(".repeat(6) + "a,".repeat(20_000) + "a +" + ")".repeat(6);
    assertThatThrownBy(() -> store.execute(Query.of(sql).timeout(SOON)))
        .isInstanceOfAny(CancellationException.class, IllegalArgumentException.class);
  }

  @Test
  void aStatementThatIsCancelledIsNotParsedToItsEnd() {
    Query query = Query.of("insert into t values " + "(1, 'a'), ".repeat(5000) + "a mistake !");
    query.cancel();
    assertThatThrownBy(() -> store.execute(query)).isInstanceOf(CancellationException.class);
  }

  @Test
  void letterCaseTakesLinearTime() {
    String lengths =
        "select length(upper(lpad('', 1000000, 'ß'))), length(lower(lpad('', 1000000, 'İ')))";
    assertThat(store.execute(lengths).toList()).containsExactly(List.of(2_000_000L, 2_000_000L));
  }

  @Test
  void theLowerCaseOfALongStringKnowsWhereWordsEnd() {
    assertThat(store.execute("select lower(?)", "ΟΣΟΣ ".repeat(300)).toList())
        .containsExactly(List.of("οσος ".repeat(300)));
  }

  @Test
  void aLongStatementCountsAgainstItsMemory() {
    String sql = "insert into t values " + "(1,'a'),".repeat(120_000) + "(1,'a')";
    assertThatThrownBy(() -> store.execute(Query.of(sql).memory(1 << 20)))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("memory. Split it");
    assertThat(store.execute("select count(*) from t").toList()).containsExactly(List.of(2048L));
  }

  @ParameterizedTest
  @CsvSource({"-Xmx160m, taken", "-Xmx32m, refused"})
  void byDefaultAStatementIsRefusedOnlyIfTheHeapCannotHoldIt(String heap, String outcome)
      throws Exception {
    Scenario.run(List.of(heap), StatementLimitsTest.class, "insertAMegabyte", outcome);
  }

  static void insertAMegabyte(String outcome) {
    try (Store store = Store.inMemory()) {
      store.execute("create table t (a integer, s varchar)");
      String sql = "insert into t values " + "(123,'abc'),".repeat(80_000) + "(1,'a')";
      if (outcome.equals("taken")) {
        Query raised = Query.of(sql).memory(Runtime.getRuntime().maxMemory() / 4 + 1);
        for (Query query : List.of(Query.of(sql), raised)) {
          assertThat(store.execute(query).toList()).containsExactly(List.of(80_001L));
        }
      } else {
        assertThatThrownBy(() -> store.execute(sql)).hasMessageContaining("too long to parse");
      }
    }
  }

  @Test
  void aPageOfLongStringsCountsAgainstItsMemory() {
    String sql = "select " + (TEXT + ", ").repeat(16) + "a from t";
    // A stream computes one row at a time, and so keeps no page of them. A sort must.
    try (Result rows = store.execute(Query.of(sql).memory(8 << 20))) {
      assertThat(rows.iterator().next()).hasSize(17);
    }
    assertThatThrownBy(() -> store.execute(Query.of(sql + " order by 1").memory(8 << 20)))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("memory");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "select a from t where $chain for update skip locked",
        "select a from t where $chain or sum(a) = 1",
        "select a from t group by $chain or sum(a) = 1",
        "select a from t limit ($chain)",
        "select a from t where $chain limit 1 limit 2",
      })
  void aLongChainCanBeRefused(String template) throws Exception {
    String sql = template.replace("$chain", "a=1 or ".repeat(5000) + "a=1");
    assertThat(failureOn(256 << 10, sql))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageNotContaining("stack");
  }

  @Test
  void aLongChainNeedsNoAlias() throws Exception {
    assertThat(failureOn(256 << 10, "select " + "a=1 or ".repeat(5000) + "a=1 from t where a = 1"))
        .isNull();
  }

  /** How deep a stack goes depends on the compiler, so an answer is as right as a refusal. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "select $deep from t",
        "select sum($deep) from t",
        "insert into t (a) select $deep from t",
        "update t set a = $deep",
        "delete from t where $deep < 0",
        "create materialized view if not exists v as select sum($deep) as s from t"
      })
  void aSmallStackGivesAnAnswerOrAClearError(String template) throws Exception {
    String sql = template.replace("$deep", "a" + " + 0".repeat(195));
    // A class whose first use overflows the stack can never be used, so all are loaded first.
    store.execute(sql).toList();
    assertThat(failureOn(1, sql))
        .satisfiesAnyOf(
            failure -> assertThat(failure).isNull(),
            failure ->
                assertThat(failure)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("stack"));
    assertThat(failureOn(1 << 20, sql)).isNull();
  }

  private void assertTimesOut(String sql) {
    assertThatThrownBy(() -> store.execute(Query.of(sql).timeout(SOON)).toList())
        .isInstanceOf(CancellationException.class)
        .hasMessageContaining("timed out");
  }

  /** The JVM raises a stack's size to the least that it allows. */
  private Throwable failureOn(long stackBytes, String sql) throws Exception {
    FutureTask<Throwable> task =
        new FutureTask<>(() -> catchThrowable(() -> store.execute(sql).toList()));
    new Thread(null, task, "small-stack", stackBytes).start();
    return task.get();
  }
}
