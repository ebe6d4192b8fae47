package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.ConflictException;
import io.qcc.store.failure.InvalidStateException;
import io.qcc.store.failure.NumericOverflowException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A transaction of statements fails if it would have shown something else, and only then. */
class SqlConflictsTest extends ShopFixture {
  private static final String WRITE = "update total set n = 7 where id = 2";

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      value = {
        "select code from item where id = 1; update item set stock = 0 where id = 1; false",
        "select stock from item where id = 1 for update; update item set stock = 0 where id = 1; true",
        "select stock from item where id = 1; update item set shelf = shelf * 2 + 1; false",
        "select stock from item where id = 1; update item set stock = stock * 2; true",
        "select * from item where code = 'x'; insert into item (id, code) values (-1, 'x'); true",
        "select * from item where code = 'x'; insert into item (id, code) values (-1, 'y'); false",
        "insert into item (id, code) values (-2, 'x'); update item set code = 'x' where id = 1; true",
        "select id from item where shelf > 7 order by shelf, id limit 1; delete from item where id = 99; false",
        "select id from item where shelf > 7 order by shelf, id limit 1; update item set shelf = 8 where id = 1; true",
        "select sum(stock) from item; update item set stock = 19 - 2 * id + 2 where id in (5, 6); false",
        "select sum(stock) from item; update item set stock = 0 where id = 4000; true",
        "delete from item where id = 1; insert into sale (item) values (1); true",
        "insert into sale (item) values (1); delete from item where id = 1; true",
        "insert into sale (item) values (1); insert into sale (id, item) values (1, 2); false",
        "insert into sale (item) values (1) returning id; insert into sale (id) values (1); true",
        "select * from note; insert into note values (1); true",
        "insert into note values (2); insert into note values (1); false",
        "delete from note where n = 2; insert into note values (1); false",
        "update slot set n = 1 where room = 1; insert into slot values (1, 99, 0); true",
        "update item set stock = 1 where id = 1; create table other (n int); false",
        "update item set stock = 1 where id = 1; alter table item add more int; false",
        "update item set stock = 1 where id = 1; alter table item add check (stock > 1); true",
        "select * from item where id = 1; alter table item add more int; true",
        "update item set stock = 1 where shelf = 1; drop index by_shelf; false",
        "insert into note values (1); alter table note add primary key (n); false",
        "insert into note values (1); drop table note; true",
        "insert into sale (item) values (1); alter table sale add more int; false",
        "insert into sale (item) values (1); drop table sale; true",
        "insert into note values (1); alter table note rename to memo; true"
      })
  void onlyAnotherOutcomeIsAConflict(String statement, String meanwhile, boolean conflicts) {
    SqlTransaction atCommit = begin(statement, WRITE);
    store.execute(meanwhile);
    if (conflicts) {
      assertConflicts(atCommit);
    } else {
      atCommit.commit();
    }
    assertThat(rows("select id from total where n = 7")).isEqualTo(conflicts ? "[]" : "[[2]]");
    assertThat(store.stats().openSnapshots()).isZero();
  }

  @Test
  void aTableThatIsMadeAgainTakesTheChanges() {
    SqlTransaction txn = begin("insert into note values (1)");
    store.execute("drop table note");
    store.execute("create table note (n int primary key)");
    txn.commit();
    assertThat(rows("select * from note")).isEqualTo("[[1]]");
  }

  @Test
  void generatedKeysAndTheTimeStayAsTheyWereShown() {
    SqlTransaction txn = begin("update item set stock = stock * 2 where id = 1");
    List<List<Object>> shown =
        txn.execute("insert into sale (item) values (1) returning id, at, now()").toList();
    store.execute("insert into sale (item) values (2)");
    store.execute("update item set stock = 3 where id = 1");
    txn.commit();
    assertThat(store.execute("select id, at, at from sale where item = 1").toList())
        .isEqualTo(shown);
    assertThat(rows("select stock from item where id = 1")).isEqualTo("[[6]]");
  }

  @Test
  void aFailureThatWouldNotComeAgainIsAConflict() {
    SqlTransaction txn = begin(WRITE);
    assertThatThrownBy(() -> txn.execute("update item set stock = stock - 11 where id = 1"))
        .isInstanceOf(CheckException.class);
    store.execute("update item set stock = 11 where id = 1");
    assertConflicts(txn);
  }

  @Test
  void whatWasShownBeforeARollbackToASavepointIsStillChecked() {
    SqlTransaction txn = begin(WRITE);
    SqlTransaction.Mark mark = txn.mark();
    txn.execute("update item set stock = stock - 10 where id = 1");
    txn.rollBackTo(mark);
    store.execute("update item set stock = 9 where id = 1");
    assertConflicts(txn);
  }

  @Test
  void aConflictAtAStatementRollsAllBack() {
    SqlTransaction txn = begin(WRITE, "select stock from item where id = 1");
    store.execute("update item set stock = 9 where id in (1, 2)");
    assertThatThrownBy(() -> txn.execute("select stock from item where id = 2"))
        .isInstanceOf(ConflictException.class);
    assertThatThrownBy(() -> txn.execute("select 1")).isInstanceOf(ConflictException.class);
    assertConflicts(txn);
    assertThat(rows("select sum(n) from total")).isEqualTo("[[0]]");
  }

  @Test
  void oneThatHasReadMuchBesideWritersStaysOnASnapshot() {
    SqlTransaction txn = begin();
    for (int id = 0; id < 100; id++) {
      store.execute("update item set stock = ? where id = 300", id);
      txn.execute("select stock from item where id = ?", id);
    }
    assertThat(store.stats().openSnapshots()).isOne();
    store.execute("update item set stock = 9 where id in (1, 200)");
    assertThat(txn.execute("select stock from item where id = 200")).containsExactly(List.of(10L));
    txn.execute(WRITE);
    assertConflicts(txn);
    assertThat(store.stats().openSnapshots()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"2, true", "4000, false"})
  void aStreamIsCheckedAsFarAsItWasRead(int changed, boolean conflicts) {
    SqlTransaction txn = begin(WRITE);
    try (Result result = txn.execute("select id, stock from item")) {
      Iterator<List<Object>> rows = result.iterator();
      IntStream.range(0, 5).forEach(row -> rows.next());
    }
    store.execute("update item set stock = 0 where id = ?", changed);
    assertThat(catchThrowable(txn::commit) instanceof ConflictException).isEqualTo(conflicts);
    assertThat(store.stats().openSnapshots()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"4500, true", "4501, false"})
  void aFailureInAStreamIsCheckedToo(int changed, boolean conflicts) {
    store.execute("update item set stock = ? where id = 4500", Long.MAX_VALUE);
    SqlTransaction txn = begin(WRITE);
    assertThatThrownBy(() -> txn.execute("select id, stock + 1 from item").toList())
        .isInstanceOf(NumericOverflowException.class);
    store.execute("update item set stock = 0 where id = ?", changed);
    assertThat(catchThrowable(txn::commit) instanceof ConflictException).isEqualTo(conflicts);
  }

  @Test
  void aChangeOfTheSchemaCommitsAtOnceAndCannotFollowAChangeOfRows() {
    try (SqlTransaction txn =
        begin("select * from note", "create table other (n int)", "insert into other values (1)")) {
      assertThatThrownBy(() -> txn.execute("drop table note"))
          .isInstanceOf(InvalidStateException.class);
      assertThat(txn.execute("select * from other")).hasSize(1);
    }
    assertThat(rows("select count(*) from other")).isEqualTo("[[0]]");
    assertThat(store.findTable("note")).isPresent();
  }

  @Test
  void statementsThatRunTogetherCannotChangeTheSchema() {
    assertThatThrownBy(() -> store.executeAll(queries(WRITE, "drop table note")))
        .isInstanceOf(InvalidStateException.class);
    assertThat(rows("select sum(n) from total")).isEqualTo("[[0]]");
  }

  @Test
  void aRollbackKeepsItsSavepointAndForgetsLaterOnes() {
    SqlTransaction txn = begin("insert into note values (1)");
    SqlTransaction.Mark first = txn.mark();
    txn.execute("insert into note values (2)");
    SqlTransaction.Mark second = txn.mark();
    txn.rollBackTo(first);
    txn.execute("insert into note values (3)");
    assertThatThrownBy(() -> txn.rollBackTo(second)).isInstanceOf(InvalidStateException.class);
    txn.rollBackTo(first);
    txn.commit();
    assertThat(rows("select * from note")).isEqualTo("[[1]]");
  }

  @Test
  void eachTransactionCountsOnce() {
    String debit = "update item set stock = stock - 6 where id = 1";
    long commits = store.stats().commits();
    SqlTransaction first = begin(debit);
    SqlTransaction second = begin(debit);
    first.commit();
    assertConflicts(second);
    assertThat(store.stats().commits()).isEqualTo(commits + 1);
    assertThat(store.stats().rollbacks()).isOne();
  }

  @Test
  void aShownKeyStaysWhenAnEarlierStatementComesToDrawAGreaterOne() {
    SqlTransaction txn = begin("insert into sale (item) values (1)");
    assertThat(txn.execute("insert into sale (item) values (2) returning id").toList())
        .hasToString("[[2]]");
    store.execute("insert into sale (id, item) values (1, 9)");

    txn.commit();

    assertThat(rows("select id, item from sale order by id")).isEqualTo("[[1, 9], [2, 2], [3, 1]]");
  }
}
