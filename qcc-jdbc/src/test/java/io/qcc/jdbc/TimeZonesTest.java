package io.qcc.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Date;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM's zone is one with summer time, whose clocks once skipped a midnight. */
class TimeZonesTest extends DriverFixture {
  private final TimeZone original = TimeZone.getDefault();
  private final Calendar tokyo =
      Calendar.getInstance(
          TimeZone.getTimeZone("Asia/Tokyo"), Locale.forLanguageTag("ja-JP-u-ca-japanese"));

  @BeforeEach
  void moveToSaoPaulo() {
    TimeZone.setDefault(TimeZone.getTimeZone("America/Sao_Paulo"));
    store.execute(
        "create table t (id bigint primary key, d date, clock timestamp, at timestamptz)");
  }

  @AfterEach
  void moveBack() {
    TimeZone.setDefault(original);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2025-01-31 10:00:00.123456",
        "1969-12-31 23:59:59.5",
        "1890-06-01 00:00:01",
        "1500-03-01 12:00:00",
        "0001-01-01 00:00:00",
        "2018-11-04 01:30:00"
      })
  void aTimestampIsItsClockTimeOrItsInstantAsTheColumnNeeds(String text) throws SQLException {
    Timestamp time = Timestamp.valueOf(text);
    Date day = Date.valueOf(text.substring(0, 10));
    PreparedStatement insert = connection.prepareStatement("insert into t values (1, ?, ?, ?)");
    insert.setDate(1, day);
    insert.setTimestamp(2, time);
    insert.setObject(3, time);
    insert.execute();

    PreparedStatement search =
        connection.prepareStatement(
            "select d, clock, at from t where clock = ? and at between ? and ?");
    for (int i = 1; i <= 3; i++) {
      search.setTimestamp(i, time);
    }
    ResultSet result = search.executeQuery();
    assertThat(result.next()).isTrue();
    assertThat(result.getString(1)).isEqualTo(text.substring(0, 10));
    assertThat(result.getString(2)).isEqualTo(text);
    assertThat(result.getObject(3, Instant.class)).isEqualTo(time.toInstant());
    assertThat(List.of(result.getDate(1), result.getTimestamp(2), result.getTimestamp(3)))
        .containsExactly(day, time, time);
  }

  @Test
  void theInstantAlsoReachesAnUpdateACastAndAnUpsert() throws SQLException {
    Instant instant = Instant.parse("2025-01-31T10:00:00Z");
    statement.execute("insert into t (id) values (1), (2)");
    for (String sql :
        List.of(
            "update t set at = ? where id = ?",
            "insert into t (id, at) select ?2 + 2, cast(?1 as timestamptz)",
            "insert into t (id) values (?2 + 1) on conflict (id) do update set at = ?1")) {
      PreparedStatement change = connection.prepareStatement(sql);
      change.setTimestamp(1, Timestamp.from(instant));
      change.setLong(2, 1);
      change.execute();
    }
    assertThat(column(statement.executeQuery("select at from t")))
        .containsOnly(instant.atOffset(ZoneOffset.UTC));
  }

  @Test
  void aStringInArithmeticDoesNotHideWhatATimestampMeans() throws SQLException {
    Instant instant = Instant.parse("2025-01-31T10:00:00Z");
    PreparedStatement insert =
        connection.prepareStatement("insert into t (id, at) values (? + 1, ?)");
    insert.setString(1, "1");
    insert.setTimestamp(2, Timestamp.from(instant));
    insert.execute();
    assertThat(row("select at from t").getObject(1, Instant.class)).isEqualTo(instant);
  }

  @Test
  void aCalendarGivesTheZoneAndIsLeftAsItWas() throws SQLException {
    Object before = tokyo.clone();
    Timestamp time = Timestamp.from(Instant.parse("2025-01-31T20:00:00Z"));
    PreparedStatement insert = connection.prepareStatement("insert into t values (1, ?, ?, ?)");
    insert.setDate(1, new Date(time.getTime()), tokyo);
    insert.setTimestamp(2, time, tokyo);
    insert.setTimestamp(3, time, tokyo);
    insert.execute();

    ResultSet result = row("select d, clock, at from t");
    assertThat(List.of(result.getString(1), result.getString(2), result.getString(3)))
        .containsExactly("2025-02-01", "2025-02-01 05:00:00", "2025-01-31 20:00:00+00");
    assertThat(List.of(result.getTimestamp(2, tokyo), result.getTimestamp(3, tokyo)))
        .containsOnly(time);
    assertThat(result.getDate(1, tokyo).getTime())
        .isEqualTo(Instant.parse("2025-01-31T15:00:00Z").toEpochMilli());
    assertThat(result.getTime(2).toString()).isEqualTo("05:00:00");
    assertThat(tokyo).isEqualTo(before);
  }

  @Test
  void javaTimeKeepsATimeThatTheClocksSkip() throws SQLException {
    ResultSet result =
        row("select timestamp '2018-11-04 00:30:00', '2025-01-31 10:00:00+02', '10:20:30'");
    assertThat(result.getObject(1, LocalDateTime.class)).isEqualTo("2018-11-04T00:30:00");
    assertThat(result.getTimestamp(1).toString()).isEqualTo("2018-11-04 01:30:00.0");
    assertThat(result.getDate(1).toString()).isEqualTo("2018-11-04");
    assertThat(result.getObject(2, Instant.class)).isEqualTo("2025-01-31T08:00:00Z");
    assertThat(result.getTime(3).toString()).isEqualTo("10:20:30");
  }
}
