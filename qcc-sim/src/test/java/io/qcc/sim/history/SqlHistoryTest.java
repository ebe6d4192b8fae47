package io.qcc.sim.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.sim.workload.Faults;
import io.qcc.store.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** JDBC's transactions, single statements and Java bodies are strictly serializable together. */
class SqlHistoryTest {
  private static final int CLIENTS = 6;

  @TempDir Path folder;

  @ParameterizedTest(name = "{0} threads, durable: {1}, rows: {2}")
  @CsvSource({"pool, false, 6", "fork-join, true, 6", "virtual, false, 300", "pool, true, 300"})
  void aMixHasASerialOrder(String threads, boolean durable, int rows) throws Exception {
    assertThat(faultsOf(threads, durable, rows, 150, false)).isEmpty();
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0} threads, durable: {1}, rows: {2}")
  @CsvSource({"pool, false, 6", "fork-join, false, 5000", "virtual, true, 6", "pool, true, 300"})
  void soDoesALongerOne(String threads, boolean durable, int rows) throws Exception {
    assertThat(faultsOf(threads, durable, rows, 700, false)).isEmpty();
  }

  @Test
  void clientsThatCommitEachStatementAreCaught() throws Exception {
    assertThat(faultsOf("pool", true, 6, 150, true)).isNotEmpty();
  }

  private List<String> faultsOf(String kind, boolean durable, int rows, int each, boolean faulty)
      throws Exception {
    ExecutorService threads = executor(kind);
    try (Store store = durable ? Store.open(folder) : Store.inMemory()) {
      store.execute("create table counter (id int primary key, code int unique, tag int, n int)");
      store.execute("create index by_tag on counter (tag)");
      store.execute(
          IntStream.range(0, rows)
              .mapToObj(id -> "(%d, %d, %d, 0)".formatted(id, id, id))
              .collect(Collectors.joining(", ", "insert into counter values ", "")));
      List<Future<List<Trace>>> clients =
          IntStream.range(0, CLIENTS)
              .mapToObj(seed -> threads.submit(new SqlClient(store, seed, each, faulty)))
              .toList();
      List<Trace> history = new ArrayList<>();
      for (Future<List<Trace>> client : clients) {
        history.addAll(client.get());
      }
      history.add(lastRead(store));
      Faults faults = new Faults();
      new HistoryChecker(history, faults).check();
      return faults.named();
    } finally {
      threads.shutdownNow();
    }
  }

  private static Trace lastRead(Store store) {
    long start = System.nanoTime();
    int[] seen =
        store
            .execute("select n from counter order by id limit " + SqlClient.COUNTERS)
            .toList()
            .stream()
            .mapToInt(row -> ((Long) row.get(0)).intValue())
            .toArray();
    int[] all = IntStream.range(0, seen.length).map(row -> Trace.access(row, Trace.READ)).toArray();
    return new Trace("the last read", 0, start, System.nanoTime(), all, seen);
  }

  private static ExecutorService executor(String kind) throws ReflectiveOperationException {
    if (!kind.equals("virtual")) {
      return kind.equals("pool")
          ? Executors.newFixedThreadPool(CLIENTS)
          : new ForkJoinPool(CLIENTS);
    }
    Assumptions.assumeTrue(Runtime.version().feature() >= 21, "The JDK has no virtual threads");
    return (ExecutorService)
        Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
  }
}
