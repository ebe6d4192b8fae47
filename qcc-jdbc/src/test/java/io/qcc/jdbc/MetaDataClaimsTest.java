package io.qcc.jdbc;

import static io.qcc.jdbc.Listings.lines;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds what DatabaseMetaData claims against what the store and the driver do. */
class MetaDataClaimsTest {
  private final Store store = Store.inMemory();
  private Connection connection;
  private Statement statement;
  private DatabaseMetaData meta;

  @BeforeEach
  void connect() throws SQLException {
    store.execute("create table t (id int primary key, n int, s text)");
    store.execute("insert into t values (1, 5, 'a_'), (2, null, 'b'), (3, 7, 'c')");
    connection = new QccDataSource(store).getConnection();
    statement = connection.createStatement();
    meta = connection.getMetaData();
  }

  @AfterEach
  void close() throws SQLException {
    connection.close();
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          supportsAlterTableWithAddColumn | alter table t add column m int
          supportsAlterTableWithDropColumn | alter table t drop column n
          supportsNonNullableColumns | create table u (n int not null)
          supportsIntegrityEnhancementFacility | create table u (n int default 1 references t check (n > 0))
          supportsColumnAliasing | select n as m from t
          supportsTableCorrelationNames | select u.n from t u
          supportsExpressionsInOrderBy | select n from t order by n + 1
          supportsOrderByUnrelated | select n from t order by s
          supportsGroupBy | select n from t group by n
          supportsGroupByUnrelated | select count(*) from t group by n
          supportsGroupByBeyondSelect | select n from t group by n, s
          supportsLikeEscapeClause | select n from t where s like 'a!_' escape '!'
          supportsOuterJoins | select 1 from t a left join t b on a.n = b.id
          supportsLimitedOuterJoins | select 1 from {oj t a left outer join t b on a.n = b.id}
          supportsFullOuterJoins | select 1 from t a full join t b on a.n = b.id
          supportsSelectForUpdate | select n from t for update
          supportsSubqueriesInComparisons | select n from t where n = (select max(n) from t)
          supportsSubqueriesInExists | select n from t where exists (select 1 from t)
          supportsSubqueriesInIns | select n from t where n in (select id from t)
          supportsSubqueriesInQuantifieds | select n from t where n > all (select id from t)
          supportsCorrelatedSubqueries | select (select 1 from t b where b.id = a.n) from t a
          supportsUnion | select n from t union select id from t
          supportsUnionAll | select n from t union all select id from t
          supportsConvert | select {fn convert(n, SQL_VARCHAR)} from t
          supportsPositionedDelete | delete from t where current of c
          supportsPositionedUpdate | update t set n = 1 where current of c
          supportsStoredProcedures | {call p()}
          supportsSchemasInDataManipulation | select n from public.t
          supportsSchemasInTableDefinitions | create table public.u (n int)
          supportsSchemasInIndexDefinitions | create index i on public.t (n)
          supportsCatalogsInDataManipulation | select n from qcc.public.t
          supportsMultipleResultSets | select 1; select 2
          supportsMixedCaseIdentifiers | create table T (n int)
          supportsMixedCaseQuotedIdentifiers | create table "T" (n int)
          """)
  void aFeatureIsClaimedOnlyIfItsStatementRuns(String claim, String sql) throws Exception {
    assertThat(runs(sql)).isEqualTo(DatabaseMetaData.class.getMethod(claim).invoke(meta));
  }

  @Test
  void nullsSortAtTheEnd() throws SQLException {
    assertThat(meta.nullsAreSortedAtEnd()).isTrue();
    assertThat(values("select n from t order by n")).containsExactly("5", "7", "null");
    assertThat(values("select n from t order by n desc")).containsExactly("7", "5", "null");
    assertThat(values("select s || null as n from t where id = 1").contains("null"))
        .isEqualTo(meta.nullPlusNonNullIsNull());
  }

  @Test
  void namesAreStoredAsTheyAreWritten() throws SQLException {
    String quote = meta.getIdentifierQuoteString();
    String plain = "Mixed" + meta.getExtraNameCharacters();
    statement.execute("create table " + plain + " (" + quote + "Two Words" + quote + " int)");

    assertThat(lines(meta.getColumns(null, null, "mixed%", null), "TABLE_NAME COLUMN_NAME"))
        .containsExactly(plain + " Two Words");
    assertThat(meta.storesMixedCaseIdentifiers() && meta.storesMixedCaseQuotedIdentifiers())
        .isTrue();
  }

  @Test
  void eachKeywordNeedsQuotesSomewhere() throws SQLException {
    assertThat(meta.getSQLKeywords().split(",", -1))
        .noneMatch(word -> runs("select n " + word + " from t"))
        .allMatch(word -> runs("select n \"" + word + "\" from t"));
  }

  @Test
  void eachListedFunctionCanBeCalledInAnEscape() throws SQLException {
    List<String> numbers = List.of("(2)", "(2, 2)");
    List<String> strings = List.of("('a')", "('a', 1)", "('a', 'b', 'c')", "('a' in 'b')");
    List<String> times = List.of("()", "(now())", "(year from now())");
    Map.of(
            meta.getNumericFunctions() + "," + meta.getSystemFunctions(),
            numbers,
            meta.getStringFunctions(),
            strings,
            meta.getTimeDateFunctions(),
            times)
        .forEach(
            (names, calls) ->
                assertThat(names.split(",", -1))
                    .allMatch(
                        name ->
                            calls.stream()
                                .anyMatch(call -> runs("select {fn " + name + call + "}"))));
  }

  @Test
  void theLimitsAreExact() throws SQLException {
    assertLimit(meta.getMaxTableNameLength(), n -> "create table " + "a".repeat(n) + " (n int)");
    assertLimit(meta.getMaxColumnNameLength(), n -> "alter table t add " + "a".repeat(n) + " int");
    assertLimit(meta.getMaxColumnsInSelect(), n -> "select " + list(n, "%d"));
    assertLimit(
        meta.getMaxColumnsInTable(), n -> "create table w" + n + " (" + list(n, "c%d int") + ")");
    assertLimit(meta.getMaxTablesInSelect(), n -> "explain select 1 from " + list(n, "t t%d"));
    assertLimit(meta.getMaxStatementLength(), n -> "select 1" + " ".repeat(n - 8));
  }

  @Test
  void eachListedTypeMakesAColumnOfThatTypeAndHasItsLiteral() throws SQLException {
    Map<String, String> samples =
        Map.of(
            "BOOLEAN", "true",
            "DATE", "2025-01-31",
            "TIMESTAMP", "2025-01-31 10:00:00",
            "TIMESTAMPTZ", "2025-01-31 10:00:00Z",
            "UUID", "f81d4fae-7dec-11d0-a765-00a0c91e6bf6");
    List<Integer> codes = new ArrayList<>();
    try (ResultSet types = meta.getTypeInfo()) {
      while (types.next()) {
        String name = types.getString("TYPE_NAME");
        String size = types.getString("CREATE_PARAMS") == null ? "" : "(9, 2)";
        String prefix = types.getString("LITERAL_PREFIX");
        String sample = samples.getOrDefault(name, "10");
        String literal =
            prefix == null ? sample : prefix + sample + types.getString("LITERAL_SUFFIX");
        statement.execute("create table typed (v " + name + size + ")");

        assertThat(statement.executeUpdate("insert into typed values (" + literal + ")")).isOne();
        assertThat(lines(meta.getColumns(null, null, "typed", "v"), "TYPE_NAME DATA_TYPE"))
            .containsExactly(name + " " + types.getInt("DATA_TYPE"));
        assertThat(runs("select 1 from typed where v like 'a'"))
            .as(name)
            .isEqualTo(types.getShort("SEARCHABLE") == DatabaseMetaData.typeSearchable);
        codes.add(types.getInt("DATA_TYPE"));
        statement.execute("drop table typed");
      }
    }
    assertThat(codes).hasSize(11).isSorted();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aResultOutlivesItsTransactionAndShowsNoLaterChange(boolean commit) throws SQLException {
    connection.setAutoCommit(false);
    ResultSet open = statement.executeQuery("select n from t order by id");
    connection.createStatement().execute("update t set n = 0");
    if (commit) {
      connection.commit();
    } else {
      connection.rollback();
    }

    assertThat(lines(open, "n")).containsExactly("5", "null", "7");
    assertThat(meta.supportsOpenCursorsAcrossCommit() && meta.supportsOpenCursorsAcrossRollback())
        .isTrue();
    assertThat(meta.ownUpdatesAreVisible(ResultSet.TYPE_FORWARD_ONLY)).isFalse();
  }

  @Test
  void aTransactionTakesNoDefinitionAfterAChange() throws SQLException {
    connection.setAutoCommit(false);
    statement.execute("update t set n = 0");

    assertThat(runs("create table u (n int)"))
        .isEqualTo(!meta.supportsDataManipulationTransactionsOnly());
    connection.rollback();
    assertThat(values("select n from t where id = 1").contains("0"))
        .isEqualTo(meta.dataDefinitionCausesTransactionCommit());
  }

  @Test
  void onlyTheClaimedKindsOfResultAreMade() throws SQLException {
    for (int type : List.of(ResultSet.TYPE_FORWARD_ONLY, ResultSet.TYPE_SCROLL_INSENSITIVE)) {
      for (int mode : List.of(ResultSet.CONCUR_READ_ONLY, ResultSet.CONCUR_UPDATABLE)) {
        for (int hold :
            List.of(ResultSet.HOLD_CURSORS_OVER_COMMIT, ResultSet.CLOSE_CURSORS_AT_COMMIT)) {
          assertThat(succeeds(() -> connection.createStatement(type, mode, hold)))
              .isEqualTo(
                  meta.supportsResultSetConcurrency(type, mode)
                      && meta.supportsResultSetHoldability(hold));
        }
      }
    }
    assertThat(connection.getHoldability()).isEqualTo(meta.getResultSetHoldability());
    assertThat(connection.getTransactionIsolation())
        .isEqualTo(meta.getDefaultTransactionIsolation());
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 8})
  void onlyTheClaimedLevelsOfIsolationAreTaken(int level) throws SQLException {
    assertThat(succeeds(() -> connection.setTransactionIsolation(level)))
        .isEqualTo(meta.supportsTransactionIsolationLevel(level));
  }

  @Test
  void onlyAStoreInAFolderUsesFiles(@TempDir Path folder) throws Exception {
    try (Store durable = Store.open(folder);
        Connection other = new QccDataSource(durable).getConnection()) {
      assertThat(other.getMetaData().usesLocalFiles()).isTrue();
    }
    assertThat(meta.usesLocalFiles()).isFalse();
  }

  private void assertLimit(int limit, IntFunction<String> statementOfSize) {
    assertThat(runs(statementOfSize.apply(limit))).as("at %d", limit).isTrue();
    assertThat(runs(statementOfSize.apply(limit + 1))).as("past %d", limit).isFalse();
  }

  private static String list(int count, String format) {
    return IntStream.range(0, count).mapToObj(format::formatted).collect(Collectors.joining(", "));
  }

  private List<String> values(String query) throws SQLException {
    return lines(statement.executeQuery(query), "n");
  }

  private boolean runs(String sql) {
    return succeeds(() -> statement.execute(sql));
  }

  private static boolean succeeds(Attempt attempt) {
    try {
      attempt.run();
      return true;
    } catch (SQLException refused) {
      return false;
    }
  }

  private interface Attempt {
    void run() throws SQLException;
  }
}
