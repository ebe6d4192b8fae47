package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** SQL in an entry of an ordered log ends alike on all stores that have the same rows. */
class OrderedSqlTest {
  @Test
  void anOrderedEntryDoesNotDependOnRowIdsOrTheClock() {
    List<String> answers = new ArrayList<>();
    for (String rows : List.of("(1, 1), (1, 2), (1, 3)", "(1, 3), (1, 1), (1, 2)")) {
      try (Store own = Store.inMemory();
          OrderedLog log = own.ordered(2)) {
        own.execute("create table t (a int, b int)");
        own.execute("create index by_a on t (a)");
        own.execute("insert into t values " + rows);
        Rows all = Rows.create().readPrefix(own.table("t"));
        log.submit(
                0,
                all,
                txn ->
                    answers.add(
                        text(txn.execute("select b from t limit 2"))
                            + text(txn.execute("select b from t order by a desc limit 1"))))
            .join();
        CompletableFuture<Boolean> timed = log.submit(1, all, txn -> txn.execute("select now()"));
        assertThatThrownBy(timed::join).hasMessageContaining("reads the clock");
      }
    }
    assertThat(answers).hasSize(2).containsOnly("[[1], [2]][[3]]");
  }

  /** A scan refuses this time, which no column can hold, and a look-up only compares with it. */
  @Test
  void theRowIdsThatATableOnceUsedDoNotChooseHowAnOrderedEntryRuns() {
    List<Boolean> failed = new ArrayList<>();
    for (int rows : List.of(1, 5000)) {
      try (Store own = Store.inMemory();
          OrderedLog log = own.ordered(1)) {
        own.execute("create table t (id int primary key, at timestamp)");
        Rows all = Rows.create().whole(own.table("t"));
        own.run(all, txn -> IntStream.range(0, rows).forEach(id -> txn.insert(own.table("t"), id)));
        own.run(all, txn -> txn.execute("delete from t where id < ?", rows - 1));
        String sql = "select count(*) from t where at < ?";
        failed.add(
            log.submit(0, all, txn -> txn.execute(sql, LocalDateTime.MAX))
                .handle((ran, failure) -> failure != null)
                .join());
      }
    }
    assertThat(failed).containsExactly(false, false);
  }

  @Test
  void whichRowsALimitDeletesDoesNotDependOnRowIds() {
    for (String rows : List.of("(1, 1), (1, 2)", "(1, 2), (1, 1)")) {
      try (Store own = Store.inMemory();
          OrderedLog log = own.ordered(1)) {
        own.execute("create table t (a int, b int)");
        own.execute("insert into t values " + rows);
        Rows all = Rows.create().whole(own.table("t"));
        log.submit(0, all, txn -> txn.execute("delete from t order by a limit 1")).join();

        assertThat(text(own.execute("select b from t"))).isEqualTo("[[2]]");
      }
    }
  }

  private static String text(Result result) {
    return result.toList().toString();
  }
}
