package io.qcc.store.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.core.Database;
import io.qcc.store.draft.Draft;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.txn.TransactionRunner;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** When the steps of a transaction run again, with other commits at exactly the worst moments. */
class FurtherRunsTest {
  private static final QueryBudget UNLIMITED = QueryBudget.unlimited();

  private final Database database = Database.inMemory();
  private final Session session = new Session(database, new TransactionRunner(database), false);
  private final Transcript transcript = new Transcript(database, true);

  @BeforeEach
  void fill() {
    execute("create table tag (id int primary key, name text unique, n int)");
    execute("insert into tag values (0, 'moving', 0)");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void theTryOnWholeTablesFindsAUniqueValueThatWasTakenJustBefore() {
    add("update tag set n = n + 1 where name = 'moving'");
    add("insert into tag values (100, 'late', 0) on conflict (name) do nothing");

    commit(
        () -> false,
        turn ->
            execute(
                turn < 4
                    ? "update tag set id = id + 1 where name = 'moving'"
                    : "insert into tag values (200, 'late', 0)"),
        5);

    assertThat(execute("select * from tag order by id"))
        .hasToString("[[4, moving, 1], [200, late, 0]]");
  }

  /** Otherwise it could store an earlier time than the transaction that it last waited for. */
  @Test
  void theClockIsReadAgainInEachTurnWhoseRowsHaveMoved() {
    add("update tag set n = n + 1 where name = 'moving'");
    AtomicInteger readings = new AtomicInteger();

    commit(
        () -> readings.incrementAndGet() > 0,
        turn -> execute("update tag set id = id + 1 where name = 'moving'"),
        2);

    assertThat(readings).hasValue(3);
  }

  /** Otherwise its key would change in each turn, until it took the whole table. */
  @Test
  void theClockIsReadAgainOnlyOnceIfAKeyDependsOnIt() {
    execute("create table event (at timestamp primary key)");
    Request insert = add("insert into event values (now())");
    AtomicInteger readings = new AtomicInteger();

    commit(() -> readings.incrementAndGet() > 0 && insert.forgetTime(), turn -> {}, 0);

    assertThat(readings).hasValue(1);
  }

  @Test
  void aDraftOnWhichTheStackWasFullIsNotUsedAgain() {
    add("insert into tag values (1, 'new', 0)");
    transcript.tryBringToView(true, UNLIMITED).close();
    transcript.add(
        new Step() {
          @Override
          void runOn(Draft draft, QueryBudget limits) {
            throw Refusal.TOO_COMPLEX.of("The stack is full");
          }
        });

    assertThatThrownBy(() -> transcript.tryBringToView(true, UNLIMITED))
        .hasMessageContaining("full");
    transcript.removeLast();

    assertThat(transcript.draftIfComplete()).isNull();
  }

  @Test
  void generatedKeysOutlastACancelAtAnyPointOfAFurtherRun() {
    execute("create table line (id int generated always as identity primary key, n int)");
    String insert = "insert into line (n) values " + "(1), ".repeat(1500) + "(1) returning id + 0";
    int cancels = 0;
    for (boolean cancelled = true; cancelled; cancels++) {
      try (InteractiveTransaction txn = new InteractiveTransaction(session)) {
        txn.execute(call("update tag set n = n * 1 where id = 0", UNLIMITED));
        txn.execute(call(insert, UNLIMITED));
        execute("update tag set n = n + 1 where id = 0");
        AtomicInteger checksLeft = new AtomicInteger(cancels);
        QueryBudget budget =
            QueryBudget.until(Long.MAX_VALUE, () -> checksLeft.getAndDecrement() <= 0);

        Throwable thrown = catchThrowable(() -> txn.execute(call("select 1", budget)));

        cancelled = thrown != null;
        assertThat(thrown == null || thrown instanceof QueryCancelledException).isTrue();
        txn.commit(Long.MAX_VALUE);
      }
    }
    assertThat(cancels).isGreaterThan(2);
  }

  /** Commits the transcript. Before each of its first turns, another thread does some work. */
  private void commit(BooleanSupplier renewsTime, IntConsumer beforeTurn, int turns) {
    AtomicInteger next = new AtomicInteger();
    // A turn that withdraws does not check for a stop, so the only checks are before the waits.
    Runnable checkStop =
        () -> {
          int turn = next.getAndIncrement();
          if (turn < turns) {
            CompletableFuture.runAsync(
                    () -> beforeTurn.accept(turn), work -> new Thread(work).start())
                .join();
          }
        };
    transcript.tryBringToView(true, UNLIMITED).close();
    TranscriptCommitter.Terms terms =
        new TranscriptCommitter.Terms(UNLIMITED, checkStop, renewsTime, false, true);
    new TranscriptCommitter(database, session.runner, transcript, terms).commit();
  }

  private Request add(String sql) {
    Request request = session.prepare(call(sql, UNLIMITED));
    transcript.add(new StatementStep(session, request, StatementStep.Role.IN_BATCH));
    return request;
  }

  private List<List<Object>> execute(String sql) {
    List<List<Object>> rows = new ArrayList<>();
    Answer answer = session.execute(call(sql, QueryBudget.unlimited()));
    answer.rows().forEachRemaining(row -> rows.add(Arrays.asList(row)));
    if (answer.snapshot() != null) {
      answer.snapshot().close();
    }
    return rows;
  }

  private static Call call(String sql, QueryBudget budget) {
    return new Call(sql, List.of(), budget, null);
  }
}
