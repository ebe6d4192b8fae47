package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.StoreFailedException;
import io.qcc.testing.Actors;
import io.qcc.testing.ChildJvm;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class FlightRecorderTest {
  private static final String SECRET = "ada@example.org";

  @RegisterExtension final Actors actors = new Actors();
  @TempDir Path folder;

  @Test
  void statementsAreRecordedWithoutTheirParameters() throws Exception {
    String insert = "insert into users values (?)";
    String select = "select email from users where email like ?";
    String longOne = "show tables" + " ".repeat(5000);
    try (Store store = Store.inMemory()) {
      store.execute("create table users (email text primary key)");
      List<RecordedEvent> events =
          record(
              "io.qcc.SlowStatement",
              Duration.ZERO,
              () -> {
                store.execute(insert, SECRET).toList();
                assertThatThrownBy(() -> store.execute(insert, SECRET))
                    .isInstanceOf(DuplicateKeyException.class)
                    .hasMessageContaining(SECRET);
                try (Snapshot snapshot = store.snapshot();
                    Result rows = snapshot.query(select, SECRET + "%")) {
                  assertThat(rows.toList()).hasSize(1);
                }
                store.execute(longOne).close();
              });

      assertThat(events)
          .extracting(
              e -> e.getString("phase") + " " + e.getString("failure") + " " + e.getString("sql"))
          .containsExactly(
              "execute null " + insert,
              "execute 23505 " + insert,
              "execute null " + select,
              "fetch null " + select,
              "execute null " + longOne.substring(0, 2000) + "...");
      assertThat(Files.readString(recorded(), StandardCharsets.ISO_8859_1))
          .contains(insert)
          .doesNotContain(SECRET);
      assertThat(record("io.qcc.SlowStatement", Duration.ofHours(1), () -> store.execute(longOne)))
          .isEmpty();
    }
  }

  @Test
  void aCheckpointIsRecordedWithItsLogAndItsFailure() throws Exception {
    SimulatedDisk disk = new SimulatedDisk();
    try (Bank bank = Bank.on(disk, 1 << 20)) {
      bank.add(1, 1);
      long logBytes = bank.store.stats().logBytes();
      List<RecordedEvent> events =
          record(
              "io.qcc.Checkpoint",
              Duration.ZERO,
              () -> {
                bank.store.checkpoint();
                disk.failAt(0, true);
                assertThatThrownBy(bank.store::checkpoint).isInstanceOf(StoreFailedException.class);
              });

      assertThat(events).extracting(e -> e.getLong("logBytes")).containsExactly(logBytes, 0L);
      assertThat(events)
          .extracting(e -> e.getString("failure") != null)
          .containsExactly(false, true);
    }
  }

  @Test
  void aPauseIsRecordedWithWhoAskedForIt() throws Exception {
    try (Store store = Store.inMemory()) {
      List<RecordedEvent> events =
          record("io.qcc.CommitPause", Duration.ZERO, () -> store.snapshot().close());

      assertThat(events).hasSize(1);
      assertThat(events.get(0).getStackTrace().getFrames())
          .anyMatch(frame -> frame.getMethod().getName().equals("snapshot"));
    }
  }

  @Test
  void aLongWaitNamesTheTableAndNotTheKey() throws Exception {
    try (Store store = Store.inMemory()) {
      store.execute("create table users (email text primary key)");
      Rows rows = Rows.writing(store.table("users"), SECRET);
      Semaphore release = new Semaphore(0);
      actors.run("holder", () -> store.run(rows, txn -> release.acquire())).parked();
      List<RecordedEvent> events =
          record(
              "io.qcc.LongWait",
              Duration.ZERO,
              () -> {
                Thread waiter = Thread.currentThread();
                actors.run(
                    "releaser",
                    () -> {
                      Eventually.until("it waits", () -> store.stats().waits() > 0);
                      Eventually.until("it parks", () -> LockSupport.getBlocker(waiter) != null);
                      release.release();
                    });
                store.run(rows, txn -> {});
              });

      assertThat(events).extracting(e -> e.getString("key")).containsExactly("users");
    }
  }

  @Test
  void aRuntimeWithoutTheRecorderRunsTheStore() throws Exception {
    List<String> flags = List.of("--limit-modules", "java.base", "-XX:TieredStopAtLevel=1");

    assertThat(ChildJvm.run(flags, Program.class, folder.toString()).cleanOutput())
        .isEqualTo("[[1]] GOOD");
  }

  @Test
  void noEventIsLoadedUntilTheRecorderStarts() throws Exception {
    List<String> flags = List.of("-verbose:class", "-XX:TieredStopAtLevel=1");

    assertThat(ChildJvm.run(flags, Program.class, folder.toString()).cleanOutput())
        .contains("io.qcc.store.metrics.Traces ", "[[1]] GOOD")
        .doesNotContain("io.qcc.store.metrics.StoreEvent ", " jdk.jfr.Event ");
  }

  /** Returns the events of this thread, since the stores of other tests may still be at work. */
  private List<RecordedEvent> record(String name, Duration threshold, Actors.Work work)
      throws Exception {
    try (Recording recording = new Recording()) {
      recording.enable(name).withThreshold(threshold);
      recording.start();
      work.run();
      recording.stop();
      recording.dump(recorded());
    }
    return RecordingFile.readAllEvents(recorded()).stream()
        .filter(event -> event.getEventType().getName().equals(name))
        .filter(event -> event.getThread().getJavaThreadId() == Thread.currentThread().getId())
        .sorted(Comparator.comparing(RecordedEvent::getStartTime))
        .toList();
  }

  private Path recorded() {
    return folder.resolve("recording.jfr");
  }

  /** Does everything that has an event. */
  public static final class Program {
    public static void main(String[] args) throws IOException {
      try (Store store = Store.open(Path.of(args[0]))) {
        store.execute("create table t (n int)");
        store.execute("insert into t values (?)", 1);
        store.checkpoint();
        System.out.println(
            store.execute("select n from t").toList() + " " + store.stats().health());
      }
    }
  }
}
