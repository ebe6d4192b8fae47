package io.qcc.cluster.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.cluster.ClusterNode;
import io.qcc.store.Store;
import io.qcc.testing.Loopback;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The driver on a cluster of one node. */
class ClusterJdbcTest {
  private static ClusterNode node;
  private static String url;

  private Connection connection;
  private Statement statement;

  @BeforeAll
  static void start(@TempDir Path folder) throws IOException {
    InetSocketAddress address = Loopback.freeAddress();
    node = ClusterNode.builder(folder, "a", Map.of("a", address)).start();
    url = "jdbc:qcc://127.0.0.1:" + address.getPort();
  }

  @AfterAll
  static void stop() {
    node.close();
  }

  @BeforeEach
  void connect() throws SQLException {
    connection = DriverManager.getConnection(url);
    statement = connection.createStatement();
    statement.execute(
        "create table t (id bigint primary key, amount decimal(10, 2), name varchar)");
  }

  @AfterEach
  void disconnect() throws SQLException {
    statement.execute("drop table t");
    connection.close();
  }

  @Test
  void statementsGiveCountsRowsAndTypes() throws SQLException {
    PreparedStatement insert = connection.prepareStatement("insert into t values (?, ?, ?)");
    assertThat(insert.getParameterMetaData().getParameterType(2)).isEqualTo(Types.DECIMAL);
    insert.setInt(1, 7);
    insert.setBigDecimal(2, new BigDecimal("1.50"));
    insert.setNull(3, Types.VARCHAR);
    assertThat(insert.executeUpdate()).isOne();

    PreparedStatement select =
        connection.prepareStatement("select amount, name from t where id = ?");
    assertThat(select.getMetaData().getColumnType(1)).isEqualTo(Types.DECIMAL);
    select.setLong(1, 7);
    ResultSet row = select.executeQuery();
    assertThat(row.getMetaData().getColumnLabel(2)).isEqualTo("name");
    assertThat(row.getMetaData().isNullable(1)).isEqualTo(DatabaseMetaData.columnNullableUnknown);
    assertThat(row.next()).isTrue();
    assertThat(row.getBigDecimal("amount")).isEqualTo("1.50");
    assertThat(row.getString(2)).isNull();
    assertThat(column(statement.executeQuery("delete from t returning id"), 1)).containsExactly(7L);
  }

  @Test
  void generatedKeysComeFromStatementsAndBatches() throws SQLException {
    statement.execute(
        "create table g (id bigint generated always as identity primary key, n bigint)");
    assertThat(
            statement.executeUpdate(
                "insert into g (n) values (5)", Statement.RETURN_GENERATED_KEYS))
        .isOne();
    assertThat(column(statement.getGeneratedKeys(), 1)).containsExactly(1L);
    PreparedStatement insert =
        connection.prepareStatement("insert into g (n) values (?)", new String[] {"n", "id"});
    assertThat(batch(insert, 6, 7)).containsExactly(1, 1);
    assertThat(column(insert.getGeneratedKeys(), 2)).containsExactly(2L, 3L);
    statement.execute("drop table g");
  }

  @Test
  void aFailureKeepsItsState() throws SQLException {
    statement.execute("insert into t (id) values (1)");
    assertThatThrownBy(() -> statement.execute("insert into t (id) values (1)"))
        .isInstanceOf(SQLIntegrityConstraintViolationException.class)
        .hasFieldOrPropertyWithValue("SQLState", "23505");
    fails("42P01", () -> statement.execute("select * from nowhere"));
    fails("42601", () -> statement.execute("selec 1"));
  }

  @Test
  void aBatchIsOneTransaction() throws SQLException {
    PreparedStatement insert = connection.prepareStatement("insert into t (id) values (?)");
    assertThat(batch(insert, 1, 2, 3)).containsExactly(1, 1, 1);
    assertThat(batch(insert)).isEmpty();
    assertThatThrownBy(() -> batch(insert, 4, 5, 1))
        .isInstanceOfSatisfying(
            BatchUpdateException.class, e -> assertThat(e.getUpdateCounts()).isEmpty())
        .hasFieldOrPropertyWithValue("SQLState", "23505");
    assertThat(column(statement.executeQuery("select id from t"), 1)).containsOnly(1L, 2L, 3L);
  }

  @Test
  void whatAClusterCannotDoIsRefusedBeforeItRuns() throws SQLException {
    String insert = "insert into t (id) values (1)";
    fails("0A000", () -> connection.setAutoCommit(false));
    fails("0A000", () -> connection.getMetaData().getPrimaryKeys(null, null, "t"));
    statement.addBatch(insert);
    statement.addBatch("drop table t");
    fails("0A000", statement::executeBatch);
    connection.setReadOnly(true);
    fails("25006", () -> statement.execute(insert));
    statement.addBatch(insert);
    fails("25006", statement::executeBatch);
    connection.setReadOnly(false);
    assertThat(connection.isWrapperFor(Store.class)).isFalse();
    assertThat(connection.getMetaData().supportsTransactions()).isFalse();
    assertThat(statement.executeQuery("select * from t").next()).isFalse();
  }

  @Test
  void aTimestampMeansWhatItsColumnNeeds() throws SQLException {
    statement.execute(
        "create table times (clock timestamp, moment timestamptz, u uuid, b varbinary, d date, x double, y boolean)");
    PreparedStatement insert =
        connection.prepareStatement("insert into times (clock, moment) values (?, ?)");
    Instant noon = Instant.parse("2020-01-01T12:00:00Z");
    for (int i = 1; i <= 2; i++) {
      insert.setTimestamp(
          i, Timestamp.from(noon), Calendar.getInstance(TimeZone.getTimeZone("GMT+09:00")));
    }
    insert.execute();
    ResultSet row = statement.executeQuery("select * from times");
    assertThat(row.next()).isTrue();
    assertThat(row.getObject(1, LocalDateTime.class)).isEqualTo("2020-01-01T21:00");
    assertThat(row.getObject(2, Instant.class)).isEqualTo(noon);
    statement.execute("drop table times");
  }

  @Test
  void theListingsFollowTheSchema() throws SQLException {
    DatabaseMetaData catalog = connection.getMetaData();
    assertThat(column(catalog.getTables(null, null, "%", null), 3)).containsExactly("t");
    assertThat(column(catalog.getColumns(null, null, "t", "%"), 18)).containsExactly("", "", "");
    statement.execute("alter table t add column \"a \"\"b\" date");
    assertThat(column(catalog.getColumns(null, null, "t", "%"), 4))
        .containsExactly("id", "amount", "name", "a \"b");
  }

  @Test
  void aSharedClientOutlivesOneOfItsConnections() throws SQLException {
    DriverManager.getConnection(url).close();
    assertThat(connection.isValid(0)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ",",
        ";timeout=0",
        ";timeout=9999",
        ";relaxed=true",
        ";tlsCa=x",
        ";tlsCa=x;tlsKey=x;tlsCert=x"
      })
  void aWrongUrlIsRefused(String end) {
    fails("08001", () -> DriverManager.getConnection(url + end));
  }

  @Test
  void aLostClusterSaysWhetherTheOutcomeIsKnown(@TempDir Path folder) throws Exception {
    InetSocketAddress address = Loopback.freeAddress();
    String lost = "jdbc:qcc://127.0.0.1:" + address.getPort();
    Connection orphan;
    try (ClusterNode only = ClusterNode.builder(folder, "a", Map.of("a", address)).start()) {
      orphan = DriverManager.getConnection(lost + ";timeout=3600");
    }
    Statement waiting = orphan.createStatement();
    assertThat(orphan.isValid(1)).isFalse();
    waiting.setQueryTimeout(1);
    fails("57014", () -> waiting.execute("select 1"));
    fails("08001", () -> DriverManager.getConnection(lost + ";timeout=1"));
    fails("08007", () -> waiting.execute("create table late (id bigint)"));

    // The change was still being tried, so it takes effect once the cluster is back.
    try (ClusterNode again = ClusterNode.builder(folder, "a", Map.of("a", address)).start();
        orphan) {
      assertThat(orphan.createStatement().executeUpdate("insert into late values (1)")).isOne();
    }
  }

  private static int[] batch(PreparedStatement insert, int... ids) throws SQLException {
    for (int id : ids) {
      insert.setInt(1, id);
      insert.addBatch();
    }
    return insert.executeBatch();
  }

  private static List<Object> column(ResultSet rows, int index) throws SQLException {
    List<Object> values = new ArrayList<>();
    while (rows.next()) {
      values.add(rows.getObject(index));
    }
    return values;
  }

  private static void fails(String state, ThrowingCallable action) {
    assertThatThrownBy(action).hasFieldOrPropertyWithValue("SQLState", state);
  }
}
