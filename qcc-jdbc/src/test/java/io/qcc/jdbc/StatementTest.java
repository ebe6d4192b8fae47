package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.DuplicateKeyException;
import java.math.BigDecimal;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLSyntaxErrorException;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StatementTest extends DriverFixture {
  private static final String INSERT = "insert into accounts (balance) values (5), (6)";

  @Test
  void aStatementOfTheWrongKindIsNotRun() {
    fails("07005", () -> statement.executeQuery("delete from accounts"));
    fails("07005", () -> statement.executeQuery("drop table accounts"));
    fails("07003", () -> statement.executeUpdate("select 1"));
    fails("07003", () -> statement.executeUpdate("delete from accounts returning id"));
    fails("07001", () -> statement.execute("delete from accounts where id = ?"));
    fails("42809", () -> connection.prepareStatement("select 1").execute("delete from accounts"));
    assertThat(balances()).hasSize(2);
  }

  @Test
  void anExecutionGivesOneResultOrOneCount() throws SQLException {
    assertThat(statement.execute("select id from accounts")).isTrue();
    ResultSet result = statement.getResultSet();
    assertThat(statement.getUpdateCount()).isEqualTo(-1);
    assertThat(statement.execute(INSERT)).isFalse();
    assertThat(result.isClosed()).isTrue();
    assertThat(statement.getResultSet()).isNull();
    assertThat(statement.getLargeUpdateCount()).isEqualTo(2);
    assertThat(statement.getMoreResults()).isFalse();
    assertThat(statement.getUpdateCount()).isEqualTo(-1);
    assertThat(statement.executeUpdate("create table t (n bigint)")).isZero();
    assertThat(
            column(statement.executeQuery("delete from accounts where id = 1 returning balance")))
        .containsExactly(100L);
  }

  @Test
  void aFailedExecutionLeavesNoOutcomeOfTheOneBefore() throws SQLException {
    statement.executeUpdate(INSERT, Statement.RETURN_GENERATED_KEYS);
    fails("23514", () -> statement.execute("insert into accounts (balance) values (-1)"));
    assertThat(statement.getUpdateCount()).isEqualTo(-1);
    assertThat(column(statement.getGeneratedKeys())).isEmpty();
  }

  @Test
  void soDoesOneThatIsRefusedBeforeItRuns() throws SQLException {
    for (String sql : List.of("selec 1", "select ?", "delete from accounts")) {
      ResultSet earlier = statement.executeQuery("select id from accounts");
      assertThatThrownBy(() -> statement.executeQuery(sql)).isInstanceOf(SQLException.class);
      assertThat(earlier.isClosed()).as(sql).isTrue();
    }
    PreparedStatement prepared = connection.prepareStatement("select ?");
    prepared.setLong(1, 1);
    ResultSet earlier = prepared.executeQuery();
    prepared.clearParameters();
    fails("07001", prepared::executeQuery);
    assertThat(earlier.isClosed()).isTrue();
  }

  @Test
  void aFailureHasTheClassOfItsStateAndKeepsItsCause() {
    assertThat(fails("23505", () -> statement.execute("insert into accounts values (1, 1)")))
        .isInstanceOf(SQLIntegrityConstraintViolationException.class)
        .hasCauseInstanceOf(DuplicateKeyException.class);
    assertThat(fails("42601", () -> connection.prepareStatement("select from")))
        .isInstanceOf(SQLSyntaxErrorException.class);
    assertThat(fails("42P01", () -> row("select * from nowhere")))
        .isInstanceOf(SQLSyntaxErrorException.class);
    assertThat(fails("22003", () -> row("select balance * 9223372036854775807 from accounts")))
        .isInstanceOf(SQLDataException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void keysComeByFlagByNameAndByNumber(boolean autoCommit) throws SQLException {
    connection.setAutoCommit(autoCommit);
    assertThat(statement.executeUpdate(INSERT, Statement.RETURN_GENERATED_KEYS)).isEqualTo(2);
    assertThat(column(statement.getGeneratedKeys())).containsExactly(3L, 4L);
    assertThat(statement.execute(INSERT, new String[] {"ID"})).isFalse();
    assertThat(column(statement.getGeneratedKeys())).containsExactly(5L, 6L);
    statement.executeUpdate(INSERT, new int[] {2});
    assertThat(column(statement.getGeneratedKeys())).containsExactly(5L, 6L);
    statement.executeUpdate(INSERT + " returning balance * 2", Statement.RETURN_GENERATED_KEYS);
    assertThat(column(statement.getGeneratedKeys())).containsExactly(10L, 12L);
    fails("42703", () -> statement.executeUpdate(INSERT, new String[] {"missing"}));
    assertThat(statement.execute("select 1", Statement.RETURN_GENERATED_KEYS)).isTrue();
    assertThat(column(statement.getGeneratedKeys())).isEmpty();
  }

  @Test
  void parametersStayUntilTheyAreCleared() throws SQLException {
    PreparedStatement query =
        connection.prepareStatement("select balance + ? from accounts where id = ?");
    query.setInt(1, 1);
    fails("07001", query::executeQuery);
    fails("07009", () -> query.setInt(3, 1));
    query.setInt(2, 1);
    assertThat(column(query.executeQuery())).containsExactly(101L);
    query.setBigDecimal(1, new BigDecimal("0.5"));
    assertThat(query.executeQuery().getMetaData().getColumnType(1)).isEqualTo(Types.DECIMAL);
    query.clearParameters();
    fails("07001", query::addBatch);
  }

  @Test
  void aPreparedChangeWithSubqueriesSeesItsTransaction() throws SQLException {
    statement.execute("create table limits (since date primary key, most bigint)");
    connection.setAutoCommit(false);
    statement.execute("insert into limits values ('2020-01-01', 150), ('2021-01-01', 50)");
    PreparedStatement cap =
        connection.prepareStatement(
            "update accounts set balance = 0 where balance > (select max(most) from limits)"
                + " returning (select most from limits where since = ?)");
    assertThat(cap.getParameterMetaData().getParameterType(1)).isEqualTo(Types.DATE);

    cap.setString(1, "2021-01-01");
    try (ResultSet rows = cap.executeQuery()) {
      assertThat(rows.next()).isTrue();
      assertThat(rows.getLong(1)).isEqualTo(50);
      assertThat(rows.next()).isFalse();
    }
    connection.commit();

    assertThat(balances()).containsExactly(100L, 0L);
  }

  @Test
  void aPreparedStatementIsDescribedWithoutRunning() throws SQLException {
    PreparedStatement query =
        connection.prepareStatement(
            "select id as n, now() from accounts where balance > ? limit ?");
    assertThat(query.getMetaData().getColumnLabel(1)).isEqualTo("n");
    assertThat(query.getMetaData().getColumnCount()).isEqualTo(2);
    assertThat(connection.prepareStatement("delete from accounts").getMetaData()).isNull();
    assertThat(
            connection
                .prepareStatement("delete from accounts returning *")
                .getMetaData()
                .getColumnCount())
        .isEqualTo(2);
    assertThat(balances()).hasSize(2);

    statement.execute("create table t (d date, price decimal(9, 2), n bigint)");
    ParameterMetaData parameters =
        connection
            .prepareStatement("update t set n = n + ?, price = ? where d = ?")
            .getParameterMetaData();
    assertThat(parameters.getParameterCount()).isEqualTo(3);
    assertThat(parameters.getParameterType(1)).isEqualTo(Types.OTHER);
    assertThat(parameters.getScale(2)).isEqualTo(2);
    assertThat(parameters.getParameterType(3)).isEqualTo(Types.DATE);
  }

  @Test
  void limitsCutRowsAndValuesShort() throws SQLException {
    String query = streamedQuery();
    statement.setMaxRows(3);
    assertThat(column(statement.executeQuery(query))).hasSize(3);
    assertThat(store.stats().openSnapshots()).isZero();
    statement.setMaxFieldSize(2);
    assertThat(column(statement.executeQuery("select 'abc'"))).containsExactly("ab");
    assertThat(column(statement.executeQuery("select 'a\uD83D\uDE00'"))).containsExactly("a");
  }

  @Test
  void itClosesOnCompletionButNotOnTheNextExecution() throws SQLException {
    statement.closeOnCompletion();
    ResultSet first = statement.executeQuery("select 1");
    ResultSet second = statement.executeQuery("select 2");
    first.close();
    assertThat(statement.isClosed()).isFalse();
    second.close();
    assertThat(statement.isClosed()).isTrue();
  }

  @Test
  void aQuotedNameOrStringStaysText() throws SQLException {
    String text = "a\"b'c {d} --";
    ResultSet result =
        row(
            "select "
                + statement.enquoteNCharLiteral(text)
                + " as "
                + statement.enquoteIdentifier(text, false));
    assertThat(result.getString(text)).isEqualTo(text);
  }
}
