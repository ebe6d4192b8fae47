package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.CsvLoad;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.InvalidFileException;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a load may do to the types of a table that exists. */
class RetypingTest {
  @TempDir Path folder;
  private Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      11.5 | 11.55 | DECIMAL(18,2) | [[11.50], [11.55]]
      12 | 0.5 | DECIMAL(18,1) | [[12.0], [0.5]]
      12 | 99999999999999999999 | NUMERIC | [[12], [99999999999999999999]]
      9000000000000000000 | 0.5 | NUMERIC | [[9000000000000000000], [0.5]]
      0.25 | 1.5E-12 | NUMERIC | [[0.25], [1.5E-12]]
      2025-03-14 | 2025-03-15 10:30 | TIMESTAMP | [[2025-03-14T00:00], [2025-03-15T10:30]]
      """)
  void aColumnWidensWhereNoValueChanges(String first, String next, String type, String rows)
      throws IOException {
    load("k,v\n1," + first);
    List<String> notes = load("k,v\n2," + next);

    assertThat(typeOf("v")).hasToString(type);
    assertThat(query("select v from t")).isEqualTo(rows);
    assertThat(notes).singleElement().asString().contains("widened", "to " + type, "in line 2");

    store.execute("drop table t");
    load("k,v\n1," + first);
    assertThatThrownBy(() -> store.load(Advice.follow(notes, file("k,v\n2," + next))))
        .hasMessageContaining("does not fit");
  }

  @Test
  void aColumnThatHoldsTheValuesKeepsItsType() throws IOException {
    load("n,day\n1.5,2025-03-14");
    assertThat(load("n,day\n2.5000,2025-03-15 00:00:00")).isEmpty();
    assertThat(query("select * from t")).isEqualTo("[[1.5, 2025-03-14], [2.5, 2025-03-15]]");
  }

  @Test
  void aHeaderAloneLeavesTheTypesToTheNextFileAlsoAfterReopening() throws IOException {
    reopen();
    assertThat(store.load(file("id,name,day,amount,later\n").key("id")).notes())
        .anyMatch(note -> note.contains("no value in columns id, name, day, amount, later"));
    reopen();
    load("id,name,day,amount,later\n1,Ann,2025-03-14,1250.50,NA\n2,Tom,2025-03-15,-0.25,\"\"");
    reopen();
    load("id,later\n3,true");
    reopen();

    assertThat(query("select sum(amount), max(day) + 1, sum(id), count(later) from t"))
        .isEqualTo("[[1250.25, 2025-03-16, 6, 1]]");
    assertThat(typeOf("later")).isEqualTo(Type.BOOLEAN);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"create", "given", "given later", "alter", "loaded", "inserted", "default"})
  void textThatWasDeclaredOrStoredIsNeverRetyped(String how) throws IOException {
    reopen();
    switch (how) {
      case "create" -> store.execute("create table t (k integer, v varchar)");
      case "given" -> store.load(file("k,v\n1,").type("v", Type.STRING));
      default -> load("k,v\n1,");
    }
    switch (how) {
      case "given later" -> store.load(file("k,v\n1,").type("v", Type.STRING));
      case "alter" -> store.execute("alter table t alter column v type varchar");
      case "inserted" -> store.execute("insert into t values (1, 'x')");
      case "default" -> store.execute("alter table t alter column v set default 'x'");
      case "loaded" -> {
        load("k,v\n1,x");
        store.execute("delete from t");
      }
      default -> {}
    }
    reopen();

    assertThat(load("k,v\n2,1.50")).isEmpty();

    assertThat(typeOf("v")).isEqualTo(Type.STRING);
    assertThat(query("select v || '!' from t where k = 2")).isEqualTo("[[1.50!]]");
    assertThat(query("select count(v) from t"))
        .isEqualTo(how.equals("inserted") ? "[[2]]" : "[[1]]");
  }

  @Test
  void aLoadThatFailsChangesNoType() throws IOException {
    reopen();
    store.execute("create table p (id integer primary key)");
    store.load(file("k,v,w,p\n1,5,,").key("k").type("p", Type.INTEGER));
    store.execute("alter table t add foreign key (p) references p");

    assertThatThrownBy(() -> load("k,v,w\n2,0.5,7\n1,1,8")).hasMessageContaining("line 3");
    assertThatThrownBy(() -> load("k,v,w,p\n2,0.5,7,9")).isInstanceOf(ForeignKeyException.class);
    reopen();

    assertThat(List.of(typeOf("v"), typeOf("w"))).containsExactly(Type.INTEGER, Type.STRING);
    assertThat(query("select * from t")).isEqualTo("[[1, 5, null, null]]");
  }

  @Test
  void indexesViewsAndConstraintsFollowAndASnapshotDoesNot() throws IOException {
    store.execute(
        "create table t (k integer primary key, g integer, v integer unique check (v > 0))");
    store.execute("create index by_group on t (g, v)");
    store.execute("create materialized view totals as select g, sum(v) as s from t group by g");
    store.execute("create view small as select k from t where v < 2");
    load("k,g,v\n" + rows(1, 3001));
    assertThat(query("select s from totals")).isEqualTo("[[4501500]]");
    try (Snapshot before = store.snapshot()) {
      assertThatThrownBy(() -> load("k,g,v\n0,1,0.5\n-1,1,7.0")).hasMessageContaining("line 3");
      assertThatThrownBy(() -> load("k,g,v\n0,1,-0.5")).hasMessageContaining("t_v_check");

      load("k,g,v\n" + rows(3001, 9001) + "0,1,0.5");

      assertThat(before.query("select sum(v) from t").toList()).hasToString("[[4501500]]");
    }
    assertThat(query("select s from totals")).isEqualTo("[[40504500.5]]");
    assertThat(query("select k from small order by k")).isEqualTo("[[0], [1]]");
    assertThat(query("select k from t where g = 1 and v in (0.5, 17, 8000) order by k"))
        .isEqualTo("[[0], [17], [8000]]");
  }

  @Test
  void aKeyWidensUnlessAnotherTableRefersToIt() throws IOException {
    store.load(file("k,v\n1,a").key("k"));
    store.execute("create table child (k integer constraint to_t references t)");
    assertThatThrownBy(() -> load("k,v\n2,b\n2.5,c"))
        .isInstanceOf(InvalidFileException.class)
        .hasMessageContainingAll("line 3", "k must become DECIMAL(18,1) to hold '2.5'", "to_t");

    store.execute("alter table child drop constraint to_t");
    load("k,v\n2,b\n2.5,c");

    assertThat(query("select v from t where k in (1, 2.5) order by k")).isEqualTo("[[a], [c]]");
  }

  @Test
  void aViewThatNeedsTextIsNamedWithTheWayRoundIt() throws IOException {
    load("k,v\n1,");
    store.execute("create view shouted as select upper(v) as v from t");
    Throwable refusal = catchThrowableOfType(InvalidFileException.class, () -> load("k,v\n2,5"));
    assertThat(refusal).hasMessageContainingAll("v must become INTEGER", "shouted");

    store.load(Advice.follow(refusal, file("k,v\n2,5")));

    assertThat(query("select v from shouted")).isEqualTo("[[null], [5]]");
  }

  /** The listener is first called while the file is profiled, when the load holds nothing. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      alter table t alter column v type decimal(18, 3) | [[1.000, null], [2.500, 7]]
      alter table t alter column w type varchar | [[1.0, null], [2.5, 7]]
      insert into t values (3, 'x') | [[1.0, null], [3.0, x], [2.5, 7]]
      drop table t | [[2.5, 7]]
      """)
  void aLoadThatIsOvertakenIsPlannedAgain(String other, String rows) throws IOException {
    load("v,w\n1,");
    AtomicBoolean done = new AtomicBoolean();

    store.load(
        file("v,w\n2.5,7")
            .progress(
                fraction -> {
                  if (!done.getAndSet(true)) {
                    store.execute(other);
                  }
                }));

    assertThat(query("select * from t")).isEqualTo(rows);
    assertThat(typeOf("w").equals(Type.STRING))
        .isEqualTo(other.contains("varchar") || other.contains("'x'"));
  }

  @Test
  void loadsThatWidenAtOnceLoseNoRowAndNoUpdate() throws Exception {
    store.load(file("k,v\n0,0").key("k"));
    List<Callable<?>> tasks = new ArrayList<>();
    for (int places = 1; places <= 4; places++) {
      String text = "k,v\n" + places + ",0." + "0".repeat(places - 1) + "1";
      CsvLoad load =
          CsvLoad.of(Files.writeString(folder.resolve(places + ".csv"), text)).table("t");
      tasks.add(() -> store.load(load));
      tasks.add(
          () -> {
            for (int i = 0; i < 50; i++) {
              store.execute("update t set v = v + 1 where k = 0").close();
            }
            return null;
          });
    }
    ExecutorService pool = Executors.newCachedThreadPool();
    try {
      for (Future<?> done : tasks.stream().map(pool::submit).toList()) {
        done.get();
      }
    } finally {
      pool.shutdown();
    }

    assertThat(query("select sum(v), count(*) from t")).isEqualTo("[[200.1111, 5]]");
  }

  private static String rows(int from, int to) {
    return IntStream.range(from, to)
        .mapToObj(i -> i + ",1," + i + "\n")
        .collect(Collectors.joining());
  }

  private void reopen() throws IOException {
    store.close();
    store = Store.open(folder.resolve("store"));
  }

  private List<String> load(String text) throws IOException {
    return store.load(file(text)).notes();
  }

  private CsvLoad file(String text) throws IOException {
    return CsvLoad.of(Files.writeString(folder.resolve("t.csv"), text));
  }

  private Type typeOf(String column) {
    return store.table("t").column(column).type();
  }

  private String query(String sql) {
    return store.execute(sql).toList().toString();
  }
}
