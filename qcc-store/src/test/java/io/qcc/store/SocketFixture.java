package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.listener.Quotas;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.assertj.core.api.AbstractThrowableAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** A store with the ten rows of a table {@code digits}, for tests that attach to it. */
abstract class SocketFixture {
  static final ClientSession.Limits NO_LIMITS =
      new ClientSession.Limits(Long.MAX_VALUE, ClientSession.Limits.NO_TIMEOUT);
  static final Duration NEVER = Duration.ofDays(1);

  /** It gives 10^12 rows, so no test can see its end. */
  static final String ENDLESS_ROWS = "select t1.n, " + letters(500) + " from " + digits(12);

  /** It gives its one row only after those. */
  static final String ENDLESS_WORK =
      "select sum(t1.n * t2.n + t3.n * t4.n + t5.n * t6.n + t7.n * t8.n + t9.n * t10.n + t11.n"
          + " * t12.n) from "
          + digits(12);

  @RegisterExtension final Actors actors = new Actors();
  @TempDir Path root;
  Path folder;
  Store store;
  private final List<ClientSession> clients = new ArrayList<>();

  @BeforeEach
  void open() throws IOException {
    folder = root.resolve("db");
    store = Store.builder().relaxed().open(folder);
    store.execute("create table digits (n integer primary key)");
    store.execute("insert into digits values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)");
  }

  @AfterEach
  void close() throws IOException {
    store.close();
    for (ClientSession client : clients) {
      client.close();
    }
  }

  static String letters(int count) {
    return "'" + "x".repeat(count) + "'";
  }

  /** Returns the product of so many copies of the table. */
  static String digits(int copies) {
    List<String> tables = new ArrayList<>();
    for (int i = 1; i <= copies; i++) {
      tables.add("digits t" + i);
    }
    return String.join(", ", tables);
  }

  void listen(boolean readOnly, Quotas quotas) throws IOException {
    store.socket.listener.start(folder, StoreSocket.serviceOf(store, readOnly), quotas);
  }

  ClientSession attach() throws IOException {
    ClientSession client = AttachedSession.attach(folder).orElseThrow();
    clients.add(client);
    return client;
  }

  static List<List<Object>> rows(ClientSession client, String sql) throws IOException {
    List<List<Object>> rows = new ArrayList<>();
    try (ClientSession.Reply reply = client.execute(sql, NO_LIMITS)) {
      for (List<Object> row = reply.next(); row != null; row = reply.next()) {
        rows.add(row);
      }
    }
    return rows;
  }

  static Object value(ClientSession client, String sql) throws IOException {
    return rows(client, sql).get(0).get(0);
  }

  static AbstractThrowableAssert<?, ?> fails(String sqlState, ThrowingCallable call) {
    return assertThatThrownBy(call)
        .matches(e -> e instanceof SqlFailure f && f.sqlState().equals(sqlState), sqlState);
  }

  long count() {
    return (Long) store.execute("select count(*) from digits").toList().get(0).get(0);
  }

  void awaitSnapshots(int count) {
    Eventually.until(count + " snapshots are open", () -> store.stats().openSnapshots() == count);
  }

  static Set<Thread> socketThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> Arrays.asList("qcc-listener", "qcc-client").contains(thread.getName()))
        .collect(Collectors.toSet());
  }
}
