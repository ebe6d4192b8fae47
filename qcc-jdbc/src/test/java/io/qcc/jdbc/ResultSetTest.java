package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.math.BigDecimal;
import java.sql.JDBCType;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultSetTest extends DriverFixture {
  @Test
  void itKnowsItsPlace() throws SQLException {
    ResultSet result = statement.executeQuery("select id from accounts order by id");
    fails("24000", () -> result.getLong(1));
    List<String> places = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      places.add(placeOf(result));
      assertThat(result.next()).isEqualTo(i < 2);
    }
    assertThat(places).containsExactly("0 before", "1 first", "2 last", "0 after", "0 after");
    fails("24000", () -> result.getLong(1));

    ResultSet empty = statement.executeQuery("select id from accounts where id = 9");
    assertThat(placeOf(empty)).isEqualTo("0");
    assertThat(empty.next()).isFalse();
    assertThat(placeOf(empty)).isEqualTo("0");
  }

  @Test
  void aLabelFindsTheFirstColumnInAnyCase() throws SQLException {
    ResultSet result = row("select 1 as \"Id\", 2 as id, null as nothing");
    assertThat(List.of(result.getInt("id"), result.getInt("ID"), result.getInt("Id")))
        .containsOnly(1);
    assertThat(result.wasNull()).isFalse();
    assertThat(result.getInt("nothing")).isZero();
    assertThat(result.wasNull()).isTrue();
    assertThat(result.getObject(3, Long.class)).isNull();
    fails("22002", () -> result.getObject(3, long.class));
    fails("42703", () -> result.getInt("other"));
    fails("07009", () -> result.getInt(0));
    fails("07009", () -> result.getInt(4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      bigint | '-7' | java.lang.Long
      decimal(9, 2) | '1.5' | java.math.BigDecimal
      numeric | '1e30' | java.math.BigDecimal
      double | '1e300' | java.lang.Double
      boolean | 'true' | java.lang.Boolean
      varchar | 'text' | java.lang.String
      date | '2025-01-31' | java.sql.Date
      timestamp | '2025-01-31 10:00:00' | java.sql.Timestamp
      timestamptz | '2025-01-31 10:00:00.123456+02' | java.time.OffsetDateTime
      uuid | '123e4567-e89b-12d3-a456-426614174000' | java.util.UUID
      bytea | x'00ff' | [B
      """)
  void eachTypeComesAsItsMetaDataSaysAndGoesBackTheSame(
      String type, String literal, Class<?> javaClass) throws SQLException {
    statement.execute("create table t (v " + type + ")");
    statement.execute("insert into t values (" + literal + ")");
    ResultSet result = row("select v, cast(v as varchar) from t");
    ResultSetMetaData columns = result.getMetaData();
    assertThat(result.getObject(1)).isInstanceOf(javaClass);
    assertThat(columns.getColumnClassName(1)).isEqualTo(javaClass.getName());
    assertThat(result.getString(1)).isEqualTo(result.getString(2));

    PreparedStatement search =
        connection.prepareStatement(
            "select count(*) from t where v = ? and v = ? and v = cast(? as "
                + columns.getColumnTypeName(1)
                + ")");
    search.setObject(1, result.getObject(1));
    search.setObject(2, result.getObject(1), columns.getColumnType(1));
    search.setString(3, result.getString(1));
    assertThat(column(search.executeQuery())).containsExactly(1L);
  }

  @Test
  void aNumberLosesItsFractionButNeverWrapsAround() throws SQLException {
    ResultSet result =
        row(
            "select 3000000000, -1.9, ' 12 ', 'abc', cast('1e300' as double), '1e999999999', current_date, cast('NaN' as double)");
    assertThat(List.of(result.getLong(1), result.getLong(2), result.getLong(3)))
        .containsExactly(3_000_000_000L, -1L, 12L);
    fails("22003", () -> result.getInt(1));
    fails("22003", () -> result.getShort(1));
    fails("22003", () -> result.getObject(1, Byte.class));
    fails("22P02", () -> result.getLong(4));
    fails("22P02", () -> result.getBoolean(4));
    fails("22007", () -> result.getDate(4));
    fails("22003", () -> result.getLong(5));
    fails("22003", () -> result.getFloat(5));
    fails("22003", () -> result.getLong(6));
    fails("22018", () -> result.getLong(7));
    fails("22003", () -> result.getLong(8));
    fails("22018", () -> result.getObject(1, Thread.class));
  }

  @Test
  void anArgumentIsConvertedToTheTypeThatIsNamed() throws SQLException {
    assertThat(echo(query -> query.setObject(1, "12", Types.INTEGER))).isEqualTo(12L);
    assertThat(echo(query -> query.setObject(1, 12, JDBCType.VARCHAR))).isEqualTo("12");
    assertThat(echo(query -> query.setObject(1, 1.255, Types.DECIMAL, 2)))
        .isEqualTo(new BigDecimal("1.26"));
    assertThat(echo(query -> query.setObject(1, TimeUnit.DAYS, Types.VARCHAR))).isEqualTo("DAYS");
    assertThat(echo(query -> query.setFloat(1, 0.1f))).isEqualTo(0.1);
    assertThat(echo(query -> query.setNull(1, Types.DATE))).isNull();
    fails("22003", () -> echo(query -> query.setObject(1, 300, Types.TINYINT)));
    fails("0A000", () -> echo(query -> query.setObject(1, new Object())));
    fails("0A000", () -> echo(query -> query.setObject(1, LocalTime.NOON)));
    fails("0A000", () -> echo(query -> query.setObject(1, "a", Types.ARRAY)));
  }

  @Test
  void arraysAndStreamsAreReadWhenTheyAreSet() throws Exception {
    byte[] bytes = {1, 2};
    assertThat(
            echo(
                query -> {
                  query.setBytes(1, bytes);
                  bytes[0] = 9;
                }))
        .isEqualTo(new byte[] {1, 2});
    assertThat(echo(query -> query.setBinaryStream(1, new ByteArrayInputStream(bytes), 1)))
        .isEqualTo(new byte[] {9});
    assertThat(echo(query -> query.setCharacterStream(1, new StringReader("é".repeat(9000)))))
        .isEqualTo("é".repeat(9000));
    fails("22026", () -> echo(query -> query.setClob(1, new StringReader("ab"), 3)));
    fails(
        "22001",
        () -> echo(query -> query.setBlob(1, new ByteArrayInputStream(new byte[262_145]))));
    fails(
        "22021",
        () -> echo(query -> query.setAsciiStream(1, new ByteArrayInputStream(new byte[] {-1}))));

    ResultSet result = row("select x'0102', 'é'");
    assertThat(result.getBinaryStream(1).readAllBytes()).containsExactly(1, 2);
    assertThat(result.getCharacterStream(2).read()).isEqualTo('é');
  }

  private Object echo(Setter setter) throws SQLException {
    PreparedStatement query = connection.prepareStatement("select ?");
    setter.set(query);
    return column(query.executeQuery()).get(0);
  }

  private static String placeOf(ResultSet result) throws SQLException {
    return result.getRow()
        + (result.isBeforeFirst() ? " before" : "")
        + (result.isFirst() ? " first" : "")
        + (result.isLast() ? " last" : "")
        + (result.isAfterLast() ? " after" : "");
  }

  private interface Setter {
    void set(PreparedStatement query) throws SQLException;
  }
}
