package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.command.AttachedSession;
import io.qcc.store.command.ClientSession;
import io.qcc.store.listener.Quotas;
import io.qcc.store.listener.Service;
import io.qcc.store.wire.Frame;
import io.qcc.store.wire.Frame.Kind;
import io.qcc.store.wire.FrameWriter;
import io.qcc.store.wire.SocketFile;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A client that is slow, dies or sends nonsense leaves the service as it was. */
class UnrulyClientTest extends SocketFixture {
  private static final long MEMORY = 1 << 22;
  private static final Duration BRIEF = Duration.ofMillis(1);

  @Test
  void aClientThatDiesHasItsQueryCancelled() throws IOException {
    StoreSocket.listen(store);

    try (SocketChannel client = connect()) {
      send(client, execute(ENDLESS_WORK));
      awaitSnapshots(1);
    }

    awaitSnapshots(0);
  }

  @Test
  void aClientThatDiesHasItsTransactionEnded() throws IOException {
    StoreSocket.listen(store);
    ClientSession client = attach();
    rows(client, "begin");
    awaitSnapshots(1);

    client.close();

    awaitSnapshots(0);
  }

  @Test
  void aClientThatStopsReadingLosesItsSnapshotAndIsToldWhy() throws IOException {
    listen(true, new Quotas(1, MEMORY, BRIEF, NEVER, NEVER));
    ClientSession client = attach();

    try (ClientSession.Reply reply = client.execute(ENDLESS_ROWS, NO_LIMITS)) {
      awaitSnapshots(0);
      fails(
              "57P05",
              () -> {
                while (true) {
                  assertThat(reply.next()).isNotNull();
                }
              })
          .hasMessageContaining("too slowly");
    }
    assertThat(value(client, "select 1")).isEqualTo(1L);
  }

  @Test
  @Tag("slow")
  void aClientThatReadsByATrickleCannotKeepItsSnapshot() throws IOException {
    listen(true, new Quotas(1, MEMORY, Duration.ofSeconds(1), NEVER, NEVER));
    ClientSession.Reply reply = attach().execute(ENDLESS_ROWS, NO_LIMITS);

    Eventually.until(
        "the snapshot is released",
        () -> {
          // It takes at most 500 KB a second, which is half of what the store asks for.
          LockSupport.parkNanos(1_000_000);
          Throwable failure = catchThrowable(reply::next);
          return failure != null || store.stats().openSnapshots() == 0;
        });
    assertThat(store.stats().openSnapshots()).isZero();
  }

  @Test
  void anIdleTransactionExpiresAndItsLaterStatementsDoNotCommit() throws IOException {
    listen(true, new Quotas(1, MEMORY, BRIEF, NEVER, NEVER));
    ClientSession client = attach();

    rows(client, "begin");
    awaitSnapshots(0);

    fails("25P03", () -> rows(client, "select 1")).hasMessageContaining("run ROLLBACK");
    assertThat(client.inTransaction()).isTrue();
    rows(client, "rollback");
    assertThat(client.inTransaction()).isFalse();
    assertThat(value(client, "select 1")).isEqualTo(1L);
  }

  @Test
  void aBusyTransactionExpiresTooAndCommitsNothing() throws IOException {
    listen(false, new Quotas(1, MEMORY, NEVER, Duration.ofMillis(50), NEVER));
    ClientSession client = attach();

    rows(client, "begin");
    fails(
        "25P03",
        () -> {
          while (true) {
            rows(client, "delete from digits where n = 1");
          }
        });
    fails("25P03", () -> rows(client, "delete from digits"));
    fails("25P03", () -> rows(client, "commit"));

    assertThat(client.inTransaction()).isFalse();
    assertThat(count()).isEqualTo(10);
  }

  @Test
  void aStatementThatRunsTooLongIsStoppedAndChangesNothing() throws IOException {
    listen(false, new Quotas(1, MEMORY, NEVER, NEVER, Duration.ofMillis(20)));
    ClientSession client = attach();

    for (String sql : List.of(ENDLESS_WORK, "insert into digits " + ENDLESS_WORK)) {
      fails("54000", () -> rows(client, sql)).hasMessageContaining("a running service gives it");
    }
    fails("57014", () -> client.execute(ENDLESS_WORK, new ClientSession.Limits(MEMORY, 1)).next());

    awaitSnapshots(0);
    assertThat(count()).isEqualTo(10);
  }

  @Test
  void aTransactionKeepsNoMoreThanAStatementMayTake() throws IOException {
    listen(false, new Quotas(1, 1 << 20, NEVER, NEVER, NEVER));
    store.execute("create table texts (s text)");
    ClientSession client = attach();
    String insert = "insert into texts values (" + letters(20_000) + ")";

    rows(client, "begin");
    rows(client, insert);
    fails(
            "54000",
            () -> {
              for (int i = 0; i < 100; i++) {
                rows(client, insert);
              }
            })
        .hasMessageContaining("keep at most 1 MiB: split it");
    rows(client, "commit");

    assertThat((Long) value(client, "select count(*) from texts")).isBetween(1L, 52L);
  }

  @Test
  void statementsRowsAndMemoryAreBounded() throws IOException {
    listen(false, new Quotas(1, 1 << 20, NEVER, NEVER, NEVER));
    ClientSession client = attach();
    store.execute(
        "create table texts as select " + letters(180_000).replace('x', '\u20ac') + " as s");

    fails("54000", () -> rows(client, "select 1" + " ".repeat(1 << 20)));
    fails("54000", () -> rows(client, "select s, s from texts"));
    fails("53200", () -> rows(client, "select * from " + digits(8) + " order by 1, 2"))
        .hasMessageContaining("1024 KiB", "on a backup");
    fails("53200", () -> rows(client, "select 1 in (" + "1,".repeat(400_000) + "1)"));

    assertThat(value(client, "select count(*) from texts")).isEqualTo(1L);
  }

  @Test
  void aChangeWhoseRowsCannotBeSentSaysThatItWasMade() throws IOException {
    listen(false, new Quotas(1, Long.MAX_VALUE, NEVER, NEVER, NEVER));
    store.execute("create table texts as select " + letters(250_000) + " as s");

    fails("24000", () -> rows(attach(), "delete from texts returning s" + ", s".repeat(70)))
        .hasMessageContaining("has made its change");

    assertThat(store.execute("select * from texts").toList()).isEmpty();
  }

  @Test
  void aClientTooManyIsRefusedUntilAnotherLeaves() throws IOException {
    listen(true, new Quotas(2, MEMORY, NEVER, NEVER, NEVER));
    ClientSession first = attach();
    ClientSession second = attach();

    assertThatThrownBy(this::attach).hasMessageContaining("has 2 clients");
    first.close();

    Eventually.until("there is room", () -> catchThrowable(this::attach) == null);
    assertThat(value(second, "select 1")).isEqualTo(1L);
  }

  @Test
  void nonsenseEndsItsOwnConnectionAndNoOther() throws IOException {
    listen(false, new Quotas(1000, MEMORY, NEVER, NEVER, NEVER));
    ClientSession bystander = attach();
    Frame cancel = Frame.of(Kind.CANCEL);
    Frame endless = execute(ENDLESS_WORK);
    Frame[][] conversations = {
      {cancel},
      {endless, cancel, cancel},
      {endless, endless, endless},
      {Frame.of(Kind.ROW, 1L)},
      {Frame.of(Kind.EXECUTE, 1L, "two")},
      {Frame.of(Kind.DESCRIBE)},
      {Frame.of(Kind.DESCRIBE, "digits", Collections.nCopies(1000, List.of()))},
      {new Frame(Kind.EXECUTE, new byte[0])},
    };
    for (Frame[] frames : conversations) {
      try (SocketChannel client = connect()) {
        send(client, frames);
        awaitEnd(client);
      }
    }
    for (int length : new int[] {-1, Frame.MAX_REQUEST_BYTES + 1, Integer.MAX_VALUE}) {
      try (SocketChannel client = connect()) {
        client.write(ByteBuffer.allocate(5).put((byte) 2).putInt(length).flip());
        awaitEnd(client);
      }
    }
    long seed = 20;
    Random random = new Random(seed);
    for (int i = 0; i < 100; i++) {
      byte[] body = new byte[1 + random.nextInt(40)];
      random.nextBytes(body);
      body[0] = 2; // This is the tag of a list, so that the decoder goes further.
      try (SocketChannel client = connect()) {
        send(client, new Frame(Kind.EXECUTE, body));
        assertThatCode(() -> awaitEnd(client)).as("seed %d", seed).doesNotThrowAnyException();
      }
    }

    try (SocketChannel silent = connect()) {
      silent.write(ByteBuffer.wrap(new byte[] {2, 0}));
      assertThat(value(bystander, "select count(*) from digits")).isEqualTo(10L);
    }
    awaitSnapshots(0);
  }

  @Test
  void closingTheStoreEndsEveryClientAndThread() throws IOException {
    Set<Thread> others = socketThreads();
    StoreSocket.listenForWrites(store);
    ClientSession idle = attach();
    rows(idle, "begin");
    rows(idle, "delete from digits where n = 1");
    attach().execute(ENDLESS_ROWS, NO_LIMITS);
    ClientSession busy = attach();
    Actor<?> working = actors.run("client", () -> rows(busy, ENDLESS_WORK));
    awaitSnapshots(2);
    Set<Thread> threads = socketThreads();
    threads.removeAll(others);
    assertThat(threads).hasSize(4).allMatch(Thread::isDaemon);

    store.close();

    assertThat(threads).noneMatch(Thread::isAlive);
    assertThat(working.failure()).isInstanceOf(IOException.class).hasMessageContaining("is lost");
    assertThatThrownBy(() -> rows(idle, "commit")).isInstanceOf(IOException.class);
    assertThat(AttachedSession.attach(folder)).isEmpty();
    store = Store.open(folder);
    assertThat(count()).isEqualTo(10);
  }

  @Test
  void aStatementThatTheClosingStopsIsNotReportedAsCancelled() throws IOException {
    CompletableFuture<Actor<?>> working = new CompletableFuture<>();
    Function<BooleanSupplier, ClientSession> sessions =
        cancelled -> {
          ClientSession session = LocalSession.ofAttachedClient(store, true, cancelled);
          // The closing thread stands still after its cancel, until the client has an outcome.
          InvocationHandler pausing =
              (proxy, method, arguments) -> {
                try {
                  return method.invoke(session, arguments);
                } catch (InvocationTargetException e) {
                  throw e.getCause();
                } finally {
                  if (method.getName().equals("cancel")) {
                    Eventually.until("the client has an outcome", working.join()::isDone);
                  }
                }
              };
          Class<?>[] types = {ClientSession.class};
          return (ClientSession) Proxy.newProxyInstance(types[0].getClassLoader(), types, pausing);
        };
    store.socket.listener.start(folder, new Service(store.database, sessions));
    ClientSession client = attach();
    working.complete(actors.run("client", () -> rows(client, ENDLESS_WORK)));
    awaitSnapshots(1);

    store.close();

    assertThat(working.join().failure()).hasMessageContaining("is lost");
  }

  @Test
  void aStrayInterruptEndsNoThreadAndClosesNoFile() throws IOException {
    Set<Thread> others = socketThreads();
    StoreSocket.listenForWrites(store);
    ClientSession client = attach();
    Set<Thread> threads = socketThreads();
    threads.removeAll(others);

    threads.forEach(Thread::interrupt);
    Eventually.until("they have noticed", () -> threads.stream().noneMatch(Thread::isInterrupted));

    rows(client, "delete from digits where n = 1");
    store.checkpoint();
    assertThat(value(attach(), "select count(*) from digits")).isEqualTo(9L);
  }

  private SocketChannel connect() throws IOException {
    return new SocketFile(folder).connect().orElseThrow();
  }

  private static Frame execute(String sql) {
    return Frame.of(Kind.EXECUTE, Frame.pieces(sql), Long.MAX_VALUE, Long.MAX_VALUE);
  }

  private static void send(SocketChannel client, Frame... frames) throws IOException {
    FrameWriter writer = new FrameWriter(client);
    for (Frame frame : frames) {
      writer.add(frame);
    }
    while (!writer.isEmpty()) {
      writer.writeSome();
    }
  }

  private static void awaitEnd(SocketChannel client) {
    Eventually.until(
        "the service hangs up",
        () -> {
          try {
            return client.read(ByteBuffer.allocate(1024)) < 0;
          } catch (IOException reset) {
            return true;
          }
        });
  }
}
