package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A load adds rows singly and by the page, and both ways heed the table's constraints. */
class LoadConstraintsTest {
  private static final int ROWS = 5000;

  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @BeforeEach
  void createTable() {
    store.execute(
        "create table t (id integer generated always as identity, n integer check (n + n >= 0),"
            + " s varchar not null default 'none', m integer default 7, at timestamp default now())");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void theColumnsThatAFileLacksGetKeysAndDefaults() throws IOException {
    store.load(file("n", Integer::toString));
    store.load(file("n", line -> Integer.toString(ROWS + line)));

    assertThat(
            store
                .execute(
                    "select count(*), min(id), max(id), count(distinct at) <= 2 from t"
                        + " where id = n - 1 and s = 'none' and m = 7 and at is not null")
                .toList())
        .containsExactly(List.of(2L * ROWS, 1L, 2L * ROWS, true));
  }

  @Test
  void aFileMayBringItsKeysAndItsNulls() throws IOException {
    store.load(file("id,m", line -> (10_000 - line) + ","));
    store.execute("insert into t default values");

    assertThat(store.execute("select id from t where m is not null").toList())
        .containsExactly(List.of(9999L));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2 | -1,a | 23514 | t_n_check",
        "3000 | -1,a | 23514 | t_n_check",
        "5001 | -1,a | 23514 | t_n_check",
        "2049 | 1, | 23502 | t_s_not_null",
        "4999 | 1, | 23502 | t_s_not_null",
        "77 | 9000000000000000000,a | 22003 |"
      })
  void aBreachNamesItsLineAndLoadsNothing(int bad, String row, String sqlState, String constraint)
      throws IOException {
    CsvLoad load = file("n,s", line -> line == bad ? row : "1,a");

    assertThatThrownBy(() -> store.load(load))
        .isInstanceOfSatisfying(
            InvalidFileException.class,
            fault -> {
              assertThat(fault.line()).hasValue(bad);
              assertThat(fault.sqlState()).isEqualTo(sqlState);
              assertThat(fault.constraint().orElse(null)).isEqualTo(constraint);
            });
    store.execute("insert into t default values");
    assertThat(store.execute("select id from t").toList()).containsExactly(List.of(1L));
  }

  private CsvLoad file(String header, IntFunction<String> rowAtLine) throws IOException {
    String rows =
        IntStream.range(2, ROWS + 2).mapToObj(rowAtLine).collect(Collectors.joining("\n"));
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), header + "\n" + rows + "\n"));
  }
}
