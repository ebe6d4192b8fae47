package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.session.Call;
import io.qcc.store.session.Session;
import io.qcc.store.sync.CommitLatches;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.testing.Actor;
import io.qcc.testing.Eventually;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No key stands for a range of an index, so a row can come into it while a turn is under way. */
class PhantomWatchTest extends ShopFixture {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "insert into item values (-1, 'new', 900, 0)",
        "update item set shelf = 900 where id = 1",
        "update item set shelf = 900 where id * 2 = 2"
      })
  void aRowThatComesAfterTheTurnsSearchIsSeen(String intruder) {
    AtomicBoolean intruded = new AtomicBoolean();
    QueryBudget budget =
        new QueryBudget(
            1 << 24,
            1 << 24,
            Long.MAX_VALUE,
            1,
            () -> {
              if (isAboutToWrite() && !intruded.getAndSet(true)) {
                actors.run("intruder", () -> store.execute(intruder)).join();
              }
              return false;
            });
    new Session(store.database, new TransactionRunner(store.database), false)
        .executeAll(
            Stream.of("insert into note select count(*) from item where shelf = 900")
                .map(sql -> new Call(sql, List.of(), budget, null))
                .toList());
    assertThat(intruded).isTrue();
    assertThat(rows("select n from note")).isEqualTo("[[1]]");
  }

  /** The commit is stopped at the latch of a unique value, which comes after its last check. */
  @Test
  void noRowComesBetweenTheLastCheckAndTheCommit() {
    CompletableFuture<Void> unlatch = new CompletableFuture<>();
    actors
        .run("latches", () -> store.database.latches.holding(CommitLatches.ALL, unlatch::join))
        .parked();
    try {
      Actor<Void> update =
          actors.run(
              "update",
              () ->
                  store.executeAll(
                      queries(
                          "select * from sale where item = 2",
                          "update item set code = 'unsold' where id = 1")));
      Eventually.until("it needs a latch", () -> isAtALatch(update.thread()));
      Actor<Void> insert =
          actors.run("insert", () -> store.execute("insert into sale (item) values (2)")).parked();
      unlatch.complete(null);
      update.join();
      insert.join();
    } finally {
      unlatch.complete(null);
    }
  }

  private static boolean isAtALatch(Thread thread) {
    return Stream.of(thread.getStackTrace())
        .anyMatch(frame -> frame.getClassName().equals(CommitLatches.class.getName()));
  }

  /** A turn asks whether it is cancelled once more, when it has run its statements again. */
  private static boolean isAboutToWrite() {
    List<String> callers =
        StackWalker.getInstance().walk(all -> all.map(frame -> frame.getMethodName()).toList());
    return callers.contains("takeTurn") && callers.contains("checkStop");
  }
}
