package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keys and indexes of times, searched with times of the other types. */
class SearchesByTimeTest {
  private static final List<String> CONDITIONS =
      List.of(
          "at = ?1",
          "at < ?1",
          "at <= ?1",
          "at > ?1",
          "at >= ?1",
          "at between ?1 and ?1 + interval '1 day'",
          "at in (?1, ?1 + interval '1 hour')",
          "at in (?1, timestamp '1969-12-30 00:00:00', timestamp '1969-12-30 00:00:01')");

  private static final List<Object> TIMES =
      List.of(
          LocalDate.parse("1970-01-01"),
          LocalDateTime.parse("1969-12-31T00:00"),
          LocalDateTime.parse("1969-12-31T12:00"),
          Instant.EPOCH,
          Instant.EPOCH.plusNanos(1),
          Instant.EPOCH.minusNanos(1),
          Instant.EPOCH.plusSeconds(1));

  @ParameterizedTest
  @ValueSource(strings = {"date", "timestamp", "timestamptz"})
  void aSearchFindsWhatAScanDoes(String type) {
    try (Store store = Store.inMemory()) {
      store.execute("create table plain (at " + type + ")");
      store.execute("create table keyed (at " + type + " primary key)");
      store.execute("create table indexed (at " + type + ")");
      store.execute("create index by_time on indexed (at)");
      for (int day = -2; day <= 2; day++) {
        for (String table : List.of("plain", "keyed", "indexed")) {
          store.execute("insert into " + table + " values (?)", LocalDate.ofEpochDay(day));
        }
      }
      for (String condition : CONDITIONS) {
        for (Object time : TIMES) {
          compare(store, "keyed", condition, time);
          compare(store, "indexed", condition, time);
        }
      }
    }
  }

  private static void compare(Store store, String table, String condition, Object time) {
    String query = "select at from %s where " + condition + " order by at";
    List<List<Object>> scanned = store.execute(query.formatted("plain"), time).toList();
    assertThat(store.execute(query.formatted(table), time).toList())
        .as("%s in %s, with %s", condition, table, time)
        .isEqualTo(scanned);
    String delete = "delete from " + table + " where " + condition;
    assertThat(store.execute("explain " + delete, time).toList().toString())
        .as("%s, with %s", delete, time)
        .contains("search " + table);
    try (SqlTransaction txn = store.begin()) {
      assertThat(txn.execute(delete, time).changedRows()).hasValue(scanned.size());
      assertThat(txn.execute(query.formatted(table), time).toList()).isEmpty();
    }
  }
}
