package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.InvalidFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** UNIQUE where a table is changed as a whole: by SQL, by a load, and by a migration. */
class UniqueInStatementsTest {
  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @BeforeEach
  void fill() {
    store.execute("create table seats (id int primary key, place int unique, note varchar)");
    store.execute("insert into seats (id, place) values (1, 1), (2, 2), (3, null), (4, null)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "insert into seats (id, place) values (5, 5), (6, 2) | 2",
        "insert into seats (id, place) values (5, 5), (6, 5) | 5",
        "insert into seats (id, place) select id + 10, place + 1 from seats | 2",
        "update seats set place = 2 where id = 1 | 2",
        "update seats set place = 7 where place is null | 7",
        "update seats set id = id + 10, place = 1 where id = 3 | 1"
      })
  void aStatementThatRepeatsAValueChangesNothing(String statement, long value) {
    assertThatThrownBy(() -> store.execute(statement))
        .isInstanceOfSatisfying(
            DuplicateKeyException.class,
            e -> {
              assertThat(e.constraint()).hasValue("seats_place_key");
              assertThat(e.key()).containsExactly(value);
            });
    assertThat(places()).isEqualTo("[[1], [2], [null], [null]]");
  }

  @Test
  void valuesMayChangePlacesWithinAStatement() {
    store.execute("update seats set place = place + 1");
    store.execute("update seats set place = 5 - place");
    assertThat(places()).isEqualTo("[[3], [2], [null], [null]]");

    store.execute("update seats set id = id + 1, place = 5 - place");
    store.execute("delete from seats where place = 3");
    store.execute("insert into seats (id, place) values (9, 3)");
    assertThat(places()).isEqualTo("[[2], [null], [null], [3]]");
  }

  @Test
  void theIndexOfAConstraintServesQueries() throws IOException {
    store.load(CsvLoad.of(file(n -> (10 + n) + "," + (10 + 2 * n) + ",")).table("seats"));
    String query = "select id from seats where place = 20";

    assertThat(store.execute(query).toList()).hasToString("[[15]]");
    assertThat(store.execute("explain " + query).toList().toString()).contains("search seats");
  }

  /** The first rows of a load are added singly, the next by pages, and the last singly again. */
  @ParameterizedTest
  @CsvSource({"7, 3", "3000, 3", "3000, 2900", "4500, 2900", "3000, -8"})
  void aLoadNamesTheLineThatRepeatsAValue(int row, int repeatedRow) throws IOException {
    Path file = file(n -> (10 + n) + "," + (10 + (n == row ? repeatedRow : n)) + ",");

    assertThatThrownBy(() -> store.load(CsvLoad.of(file).table("seats")))
        .isInstanceOfSatisfying(
            InvalidFileException.class, e -> assertThat(e.sqlState()).isEqualTo("23505"))
        .hasMessageContainingAll(
            "line " + (row + 2), "place = " + (10 + repeatedRow), "seats_place_key");
    assertThat(places()).isEqualTo("[[1], [2], [null], [null]]");
  }

  @Test
  void loadedValuesAreTakenEvenInATableWithNoKey() throws IOException {
    store.execute("create table log (id int, place int, note varchar, unique (note, place))");
    store.load(CsvLoad.of(file(n -> "0," + (n % 3 == 0 ? "" : n) + ",a")).table("log"));

    assertThatThrownBy(() -> store.execute("insert into log values (0, 1000, 'a')"))
        .isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> store.execute("update log set place = place + 1 where place < 3002"))
        .isInstanceOf(DuplicateKeyException.class);
    assertThat(store.execute("update log set place = place + 1").toList())
        .containsExactly(List.of(5000L));
  }

  private Path file(IntFunction<String> line) throws IOException {
    return Files.write(
        folder.resolve("seats.csv"),
        Stream.concat(Stream.of("id,place,note"), IntStream.range(0, 5000).mapToObj(line))
            .toList());
  }

  private String places() {
    return store.execute("select place from seats order by id").toList().toString();
  }
}
