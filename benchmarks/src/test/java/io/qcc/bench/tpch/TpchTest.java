package io.qcc.bench.tpch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import io.qcc.bench.duckdb.Answer;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TpchTest {
  private static final Tpch TPCH = new Tpch(0.02, 2);

  @AfterAll
  static void close() throws Exception {
    TPCH.close();
  }

  static Stream<Named<String>> queries() {
    return Stream.concat(NamedQuery.tpch().stream(), NamedQuery.shapes().stream())
        .map(query -> Named.of(query.name(), query.sql()));
  }

  @ParameterizedTest
  @MethodSource("queries")
  void givesDuckDbsAnswerOnAnyNumberOfThreads(String sql) throws Exception {
    Answer expected = TPCH.askDuckDb(sql);
    assertThat(expected.rows()).isNotEmpty();
    assertThat(expected.rows().get(0)).doesNotContainNull();

    Answer alone = TPCH.askQcc(sql, 1);

    alone.requireSameAs(expected);
    assertThat(TPCH.askQcc(sql, 4)).isEqualTo(alone);
  }

  @Test
  void loadsAreValidated() throws Exception {
    TPCH.loadInQcc().step();
    TPCH.loadInDuckDb().step();

    row(150_000 / 50).requireSameAs(TPCH.askQcc("select count(*) from customer", 1));
  }

  @Test
  void answersDifferByAnyValueOrRow() {
    Answer expected = row(1, new BigDecimal("123456789012.50"), 1.0 / 3, "a");
    row(1L, new BigDecimal("123456789012.5"), 0.333333333333, "a").requireSameAs(expected);

    for (Answer wrong :
        List.of(
            row(2, new BigDecimal("123456789012.50"), 1.0 / 3, "a"),
            row(1, new BigDecimal("123456789012.51"), 1.0 / 3, "a"),
            row(1, new BigDecimal("123456789012.50"), 0.333333, "a"),
            row(1, new BigDecimal("123456789012.50"), 1.0 / 3, null),
            row(1),
            new Answer(List.of()))) {
      assertThatIllegalStateException().isThrownBy(() -> wrong.requireSameAs(expected));
    }
  }

  private static Answer row(Object... values) {
    return new Answer(List.of(Arrays.asList(values)));
  }
}
