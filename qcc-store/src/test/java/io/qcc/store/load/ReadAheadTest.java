package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.CsvLoad;
import io.qcc.store.Store;
import io.qcc.store.failure.InvalidFileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Loads of many batches, which two threads prepare. */
@Timeout(60)
class ReadAheadTest {
  private static final int ROWS = 40_000;

  @TempDir Path folder;
  private final Store store = Store.inMemory();

  @BeforeEach
  void createTable() {
    store.execute("create table t (id integer primary key, name varchar, n integer)");
  }

  @AfterEach
  void closeAndAwaitHelpers() throws InterruptedException {
    store.close();
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("qcc-load")) {
        thread.join();
      }
    }
  }

  @Test
  void addsEveryRowInOrderAfterAPartlyFilledPage() throws IOException {
    store.execute("create table facts (id integer, name varchar, n integer)");
    store.execute("insert into facts values (1, 'name 1', 1)");

    store.load(file(Map.of()).table("facts"));

    assertThat(store.execute("select * from facts").toList())
        .isEqualTo(
            LongStream.range(1, ROWS).mapToObj(id -> List.of(id, "name " + id, id % 7)).toList());
  }

  @Test
  void goesOnPastOversizedRows() throws IOException {
    String longest = "x".repeat(1 << 18);

    store.load(file(Map.of(9000, "9000," + longest + ",1", 9001, "9001," + longest + ",1")));

    assertThat(store.execute("select count(*), max(length(name)) from t").toList())
        .containsExactly(List.of(ROWS - 2L, 1L << 18));
  }

  @Test
  void reportsTheFirstFaultHoweverFarItHasRead() throws IOException {
    assertFault(Map.of(20_000, "20000,a,late", 20_001, "early,a,1"), "20000: in column n");
    assertFault(Map.of(20_000, "early,a,late"), "20000: in column id");
    assertFault(Map.of(20_000, "20000,a,x", 23_000, "y,a,1"), "20000: in column n");
    assertFault(Map.of(20_000, "1,2", 20_001, "x,a,1"), "20000: the row has 2 cells");
    assertFault(Map.of(20_000, "2,a,1", 23_000, "y,a,1"), "20000: ");
  }

  @Test
  void survivesAnInterruptAndKeepsIt() throws IOException {
    CsvLoad load = file(Map.of()).progress(done -> Thread.currentThread().interrupt());

    long rows = store.load(load).rows();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(rows).isEqualTo(ROWS - 2);
  }

  @Test
  void tellsItsProgressOnTheCallersThreadAndEndsIfTheListenerThrows() throws IOException {
    List<Thread> callers = new ArrayList<>();
    CsvLoad load =
        file(Map.of())
            .progress(
                done -> {
                  callers.add(Thread.currentThread());
                  if (callers.size() == 8) {
                    throw new IllegalStateException("enough");
                  }
                });

    assertThatThrownBy(() -> store.load(load)).hasMessage("enough");
    assertThat(callers).containsOnly(Thread.currentThread());
    assertThat(store.execute("select id from t").toList()).isEmpty();
  }

  @Test
  void keepsStringsApartWhoseHashesAreEqual() throws IOException {
    List<String> names =
        IntStream.range(0, 6000)
            .mapToObj(i -> Integer.toBinaryString(512 + i % 512).replace("0", "Aa"))
            .map(name -> name.replace("1", "BB"))
            .toList();
    Path path = Files.writeString(folder.resolve("u.csv"), "name\n" + String.join("\n", names));

    store.load(CsvLoad.of(path));

    assertThat(store.execute("select name from u").toList())
        .isEqualTo(names.stream().map(List::of).toList());
  }

  private void assertFault(Map<Integer, String> odd, String message) throws IOException {
    CsvLoad load = file(odd);

    assertThatThrownBy(() -> store.load(load))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContaining("line " + message);
    assertThat(store.execute("select id from t").toList()).isEmpty();
  }

  /** Writes a file in which each row's id is its line, but for some odd lines. */
  private CsvLoad file(Map<Integer, String> odd) throws IOException {
    List<String> lines = new ArrayList<>(List.of("id,name,n"));
    for (int line = 2; line < ROWS; line++) {
      lines.add(odd.getOrDefault(line, line + ",name " + line + "," + line % 7));
    }
    return CsvLoad.of(Files.write(folder.resolve("t.csv"), lines));
  }
}
