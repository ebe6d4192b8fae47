package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A schema keeps a default as SQL, and any value that a column can hold must come back from it. */
class DefaultValuesTest {
  static Stream<Arguments> values() {
    return Stream.of(
        arguments(Type.INTEGER, Long.MIN_VALUE + 1),
        arguments(Type.INTEGER, Long.MAX_VALUE),
        arguments(Type.decimal(18), new BigDecimal("-1E-18")),
        arguments(Type.decimal(2), new BigDecimal("-92233720368547758.07")),
        arguments(Type.NUMERIC, new BigDecimal("1E+999")),
        arguments(Type.NUMERIC, new BigDecimal("-1234567890123456789012.50")),
        arguments(Type.DOUBLE, 0.1 + 0.2),
        arguments(Type.DOUBLE, -0.1f),
        arguments(Type.DOUBLE, Double.MIN_VALUE),
        arguments(Type.DOUBLE, Double.NaN),
        arguments(Type.DOUBLE, Double.NEGATIVE_INFINITY),
        arguments(Type.BOOLEAN, false),
        arguments(Type.STRING, ""),
        arguments(Type.STRING, "'\\'' -- ? /* \0\r\n😀\\"),
        arguments(Type.DATE, LocalDate.MIN),
        arguments(Type.DATE, LocalDate.MAX),
        arguments(Type.TIMESTAMP, LocalDateTime.of(2025, 1, 2, 3, 4)),
        arguments(Type.TIMESTAMP, LocalDateTime.of(-20_000, 1, 2, 3, 4, 5, 999_999_999)),
        arguments(Type.TIMESTAMPTZ, Instant.parse("+12025-01-02T03:04:05.678901234Z")),
        arguments(Type.UUID, new UUID(-1, 1)),
        arguments(Type.BYTES, new byte[] {}),
        arguments(Type.BYTES, new byte[] {0, -1, '\''}));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("values")
  void aDefaultIsWhatSettingItsValueGives(Type type, Object value) {
    try (Store store = Store.inMemory()) {
      Table table = store.createTable(Schema.fact("t").column("a", type).withDefault("a", value));
      store.run(
          Rows.create().append(table),
          txn -> {
            txn.append(table);
            txn.append(table).set(table.column("a"), value);
          });
      store.execute("insert into t values (default)");
      store.execute("insert into t default values");

      assertThat(store.execute("select count(a), count(distinct a) from t").toList().get(0))
          .containsExactly(4L, 1L);
    }
  }
}
