package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.ReadViews;
import io.qcc.store.core.UndoLog;
import io.qcc.store.table.LiveTable;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A short query shows every acknowledged commit and no other, and need not wait for the disk. */
class DurableReadsTest {
  private static final String BALANCES = "select balance from accounts where id in (1, 2, 3)";

  @RegisterExtension final Actors actors = new Actors();

  /** Each flush waits for this. */
  private volatile CompletableFuture<Void> gate = CompletableFuture.completedFuture(null);

  private Bank bank;

  @BeforeEach
  void open() throws IOException {
    bank =
        Bank.on(
            new HookedDisk(new SimulatedDisk()) {
              @Override
              void onFileFlushed() {
                gate.join();
                Thread.yield();
              }
            },
            1 << 22);
    bank.add(1, 0);
    bank.add(2, 0);
  }

  @AfterEach
  void close() {
    gate.complete(null);
    bank.close();
  }

  @Test
  void laterReadersDoNotWaitForTheDisk() {
    meetAWriter();
    gate = new CompletableFuture<>();
    add(1, 10);
    add(1, 100);
    add(3, 5);
    CompletableFuture<?> last =
        bank.store.callAsync(
            bank.rows(2),
            Runnable::run,
            txn -> {
              txn.get(bank.accounts, 2).delete();
              return null;
            });

    assertThat(balances()).hasToString("[[1], [0]]");

    gate.complete(null);
    last.join();
    assertThat(balances()).hasToString("[[111], [5]]");
  }

  @Test
  void aQueryInsideABodySeesTheCommitsBeforeItsTurn() {
    meetAWriter();
    gate = new CompletableFuture<>();
    add(1, 10);

    Actor<Object> body =
        actors.call(
            "body", () -> bank.store.call(Rows.reading(bank.accounts, 1), txn -> balances()));
    body.parked();
    gate.complete(null);

    assertThat(body.join()).hasToString("[[11], [0]]");
  }

  @Test
  void aQueryOfOtherColumnsIsNotServedFromRecordsThatLackThem() {
    bank.store.execute("create table notes (id int primary key, a int, b int)");
    bank.store.execute("insert into notes values (1, 1, 1)");
    Table notes = bank.store.table("notes");
    for (String column : List.of("a", "b")) {
      gate = new CompletableFuture<>();
      bank.store.callAsync(
          Rows.writing(notes, 1),
          Runnable::run,
          txn -> txn.execute("update notes set a = a + 1, b = b + 1 where id = 1"));
      Actor<Object> reader =
          actors.call(
              "reader",
              () -> bank.store.execute("select " + column + " from notes where id = 1").toList());
      reader.parked();
      gate.complete(null);
      assertThat(reader.join()).hasToString(column.equals("a") ? "[[2]]" : "[[3]]");
    }
  }

  @Test
  void aFailureWaitsForTheRowsThatCausedIt() {
    gate = new CompletableFuture<>();
    add(1, 2);
    String sql = "select balance * 9223372036854775807 from accounts where id = 1";

    Actor<Throwable> reader =
        actors.call("reader", () -> catchThrowable(() -> bank.store.execute(sql)));
    reader.parked();
    gate.complete(null);

    assertThat(reader.join()).isInstanceOf(ArithmeticException.class);
  }

  /** Such a table is read by rising row ids, in several batches, whatever the sort's direction. */
  @Test
  void theOldRowsOfATableWithNoKeyComeOnce() {
    bank.store.execute("create table marks (account int)");
    bank.store.execute("create table large (id int primary key)");
    Table marks = bank.store.table("marks");
    Table large = bank.store.table("large");
    Column account = marks.column("account");
    bank.store.run(
        Rows.create().whole(large),
        txn -> IntStream.range(0, 30_000).forEach(id -> txn.insert(large, id)));
    bank.store.execute("insert into marks select id from large where id < 300");
    String sql = "select account from marks join large on id = account order by account desc";
    assertThat(bank.store.execute("explain " + sql).toList().toString()).contains("search large");
    gate = new CompletableFuture<>();
    add(1, 1);
    Actor<List<List<Object>>> first = actors.call("first", () -> bank.store.execute(sql).toList());
    first.parked();
    gate.complete(null);
    List<List<Object>> before = first.join();

    gate = new CompletableFuture<>();
    bank.store.callAsync(
        Rows.create().whole(marks),
        Runnable::run,
        txn -> {
          txn.scan(marks).get(200).add(account, 1);
          return null;
        });

    assertThat(bank.store.execute(sql).toList()).hasSize(300).isEqualTo(before);
  }

  @Test
  void aCommitThatIsDurableButNotAppliedYetIsWaitedFor() {
    meetAWriter();
    ReadViews views = bank.store.database.readViews;
    views.newest(ReadSet.EMPTY).close();
    for (int i = 0; i < ReadViewsTest.IDLE_COMMITS; i++) {
      views.beforeCommit(log -> {});
    }
    long durable = bank.store.database.log().durableGroup();
    Actor<Object> reader;

    // The next commits have an idle log to remove. So this stops them between their appends to the
    // write-ahead log and their first writes.
    synchronized (views) {
      actors.run("writer", () -> bank.add(1, 10));
      Eventually.until("a flush", () -> bank.store.database.log().durableGroup() > durable);
      gate = new CompletableFuture<>();
      actors.run("later writer", () -> bank.add(2, 10));
      Eventually.until("an append", () -> !bank.store.database.pendingFlush().isOpen());
      reader = actors.<Object>call("reader", this::balances).parked();
    }

    assertThat(reader.join()).hasToString("[[11], [0]]");
    gate.complete(null);
  }

  /** A view of the newest state may have shown the pending commit without the late one. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aCommitThatKeepsItsRecordsAfterAPendingOneIsUndoneWithIt(boolean opensBeforeRecords) {
    meetAWriter();
    ReadViews views = bank.store.database.readViews;
    LiveTable accounts = bank.accounts.handle.state();
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Void> goesOn = new CompletableFuture<>();
    Actor<Void> late =
        actors.run(
            "late writer",
            () ->
                bank.store.database.pager.write(
                    () ->
                        views.beforeCommit(
                            log -> {
                              started.complete(null);
                              goesOn.join();
                              log.beforeWrite(accounts, 0, true);
                            })));
    started.join();
    gate = new CompletableFuture<>();
    add(2, 1);
    if (!opensBeforeRecords) {
      goesOn.complete(null);
      late.join();
    }

    try (ReadView view = views.acknowledged(ReadSet.EMPTY.with(accounts, new int[] {0, 1}))) {
      goesOn.complete(null);
      late.join();

      UndoLog.Undo pending = view.after(view.start());
      assertThat(pending.rowId).isEqualTo(1);
      assertThat(view.after(pending)).extracting(undo -> undo.rowId).isEqualTo(0);
    }
  }

  @Test
  void commitsStopKeepingRecordsOnceTheReadersHaveGone() {
    meetAWriter();
    assertThat(bank.store.database.readViews.anyOpen()).isTrue();

    for (int i = 0; i < 2; i++) {
      bank.store.run(
          Rows.create().whole(bank.accounts),
          txn -> {
            for (long id = 0; id < 40_000; id++) {
              bank.add(txn, id, 1);
            }
          });
    }

    assertThat(bank.store.database.readViews.anyOpen()).isFalse();
  }

  /** Each commit counts up in row 1 and down in row 2, so that its half would show. */
  @Test
  void besideWritersReadersSeeWholeCommitsAndNeverGoBack() {
    AtomicLong known = new AtomicLong();
    AtomicInteger writing = new AtomicInteger(4);
    actors.runAll(
        6,
        number -> {
          try {
            for (int i = 0; number < 4 && i < 2500; i++) {
              long count =
                  bank.store.call(
                      bank.rows(1, 2),
                      txn -> {
                        bank.add(txn, 1, 1);
                        bank.add(txn, 2, -1);
                        return bank.get(txn, 1);
                      });
              known.accumulateAndGet(count, Math::max);
            }
          } finally {
            writing.addAndGet(number < 4 ? -1 : 0);
          }
          while (number >= 4 && writing.get() > 0) {
            long atLeast = known.get();
            List<List<Object>> rows = balances();
            long count = (Long) rows.get(0).get(0);
            assertThat(count).isGreaterThanOrEqualTo(atLeast).isEqualTo(-(Long) rows.get(1).get(0));
            known.accumulateAndGet(count, Math::max);
            Thread.yield();
          }
        });
  }

  /** A reader that finds a flush pending waits for it, and has later commits keep records. */
  private void meetAWriter() {
    gate = new CompletableFuture<>();
    add(1, 1);
    Actor<Object> first = actors.call("first", this::balances);
    first.parked();
    // The commit that is pending has left no record, so a second reader must wait too.
    Actor<Object> second = actors.<Object>call("second", this::balances).parked();
    gate.complete(null);
    assertThat(List.of(first.join(), second.join()))
        .containsOnly(List.of(List.of(1L), List.of(0L)));
  }

  private void add(long id, long amount) {
    bank.store.callAsync(
        bank.rows(id),
        Runnable::run,
        txn -> {
          bank.add(txn, id, amount);
          return null;
        });
  }

  private List<List<Object>> balances() {
    return bank.store.execute(BALANCES).toList();
  }
}
