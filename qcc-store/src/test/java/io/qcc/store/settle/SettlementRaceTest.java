package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Body;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Transactions that share no key, or only accumulate one, and meet in their commits. */
class SettlementRaceTest {
  private static final int STEPS = 3000 * Integer.getInteger("qcc.tortureRounds", 1);
  private static final Way[] UNORDERED = {Way.BLOCKING, Way.TIMED, Way.OPPORTUNISTIC};

  @RegisterExtension final Actors actors = new Actors();
  private final Club club = new Club(Store.inMemory());
  private final Store store = club.store;

  @AfterEach
  void close() {
    club.close();
  }

  @ParameterizedTest
  @EnumSource(Way.class)
  void aBlockedBodyHoldsUpNoOtherValueAndNoOtherAccumulator(Way way) {
    store.run(
        club.rows(1, 0),
        txn -> {
          club.name(txn, 1, "ann");
          txn.accumulate(club.funds, 0, club.credit, 1);
          meanwhile(
              way,
              other -> {
                club.name(other, 2, "bob");
                other.accumulate(club.funds, 0, club.credit, 10);
              });
        });

    assertThat(club.query("select name from members order by id")).isEqualTo("[[ann], [bob]]");
    assertThat(club.query("select credit from funds where id = 0")).isEqualTo("[[11]]");
  }

  @ParameterizedTest
  @EnumSource(Way.class)
  void theFirstToCommitGetsAValueOrTheLastOfAFund(Way way) {
    store.execute("update funds set credit = 1");
    Body<RuntimeException> naming =
        txn -> {
          club.name(txn, 1, "ann");
          meanwhile(way, other -> club.name(other, 2, "ann"));
        };
    Body<RuntimeException> spending =
        txn -> {
          txn.accumulate(club.funds, 0, club.spent, 1);
          meanwhile(way, other -> other.accumulate(club.funds, 0, club.spent, 1));
        };

    assertThatThrownBy(() -> store.run(club.rows(1, 0), naming))
        .isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> store.run(club.rows(1, 0), spending))
        .isInstanceOf(CheckException.class);

    assertThat(club.query("select * from members")).isEqualTo("[[2, ann]]");
    assertThat(club.query("select spent from funds where id = 0")).isEqualTo("[[1]]");
  }

  @Test
  void aValueOrACreditThatComesDuringTheBodyCounts() {
    store.execute("insert into members values (2, 'ann')");

    store.run(
        club.rows(1, 0),
        txn -> {
          club.name(txn, 1, "ann");
          txn.accumulate(club.funds, 0, club.spent, 5);
          meanwhile(
              Way.BLOCKING,
              other -> {
                other.get(club.members, 2).delete();
                other.accumulate(club.funds, 0, club.credit, 5);
              });
        });

    assertThat(club.query("select * from members")).isEqualTo("[[1, ann]]");
    assertThat(club.query("select * from funds where id = 0")).isEqualTo("[[0, 5, 5]]");
  }

  @Test
  void aReaderOfTheRowOrOfTheTableWaitsForAnAccumulator() {
    Rows[] declarations = {Rows.reading(club.funds, 0), Rows.create().readPrefix(club.funds)};
    for (int i = 0; i < declarations.length; i++) {
      Rows reading = declarations[i];
      Actor<Long> reader =
          store.call(
              club.rows(1, 0),
              txn -> {
                txn.accumulate(club.funds, 0, club.credit, 1);
                return actors.call("reader", () -> creditSeenBy(reading)).parked();
              });

      assertThat(reader.join()).isEqualTo(i + 1);
    }
  }

  @Test
  void eachValueIsTakenOnce() {
    // All threads go for the first value that nobody is known to have, so they keep meeting.
    AtomicInteger next = new AtomicInteger();
    actors.runAll(
        4,
        thread -> {
          for (int value = 0; value < STEPS; value = next.accumulateAndGet(value + 1, Math::max)) {
            long member = 4L * value + thread;
            String name = "n" + value;
            commits(thread, Rows.writing(club.members, member), t -> club.name(t, member, name));
          }
        });

    assertThat(club.query("select count(*), count(distinct name) from members"))
        .isEqualTo("[[%d, %d]]", STEPS, STEPS);
  }

  @Test
  void aValueThatChangesPlacesIsNeverFreeInBetween() {
    store.execute("insert into members values (1, 'ann'), (2, null)");
    AtomicBoolean ended = new AtomicBoolean();
    Actor<Void> mover =
        actors.run(
            "mover",
            () -> {
              for (int i = 0; !ended.get(); i++) {
                int from = 1 + i % 2;
                store.run(
                    Rows.writing(club.members, 1, 2),
                    txn -> {
                      club.name(txn, from, null);
                      club.name(txn, 3 - from, "ann");
                    });
              }
            });

    try {
      for (int i = 0; i < STEPS; i++) {
        assertThat(commits(i, Rows.writing(club.members, 3), t -> club.name(t, 3, "ann")))
            .isFalse();
      }
    } finally {
      ended.set(true);
      mover.join();
    }
  }

  /** One thread lowers the credit while the others spend, so the bound spans two columns. */
  @Test
  void aFundIsUsedUpExactly() {
    store.execute("update funds set credit = ?", 3 * STEPS);
    AtomicInteger commits = new AtomicInteger();
    actors.runAll(
        4,
        thread -> {
          Body<RuntimeException> body =
              thread == 0
                  ? txn -> txn.accumulate(club.funds, 0, club.credit, -1)
                  : txn -> txn.accumulate(club.funds, 0, club.spent, 1);
          for (int i = 0; i < STEPS; i++) {
            commits.addAndGet(commits(i, club.rows(thread, 0), body) ? 1 : 0);
          }
        });

    assertThat(commits).hasValue(3 * STEPS);
    assertThat(club.query("select credit - spent from funds where id = 0")).isEqualTo("[[0]]");
  }

  /** Two rows step to the value that lies between them, and back. Their own latches differ. */
  @Test
  void sumsInAUniqueColumnNeverMeet() {
    store.execute("create table racers (id int primary key, place int unique)");
    store.execute("insert into racers values (0, 0), (1, 2)");
    Table racers = store.table("racers");

    actors.runAll(
        2,
        id -> {
          Rows rows = Rows.create().accumulate(racers, id);
          long step = id == 0 ? 1 : -1;
          for (int i = 0; i < STEPS; i++) {
            if (commits(i, rows, t -> t.accumulate(racers, id, racers.column("place"), step))) {
              assertThat(club.query("select id from racers where place = 1"))
                  .isEqualTo("[[%d]]", id);
              store.run(rows, t -> t.accumulate(racers, id, racers.column("place"), -step));
            }
          }
        });

    assertThat(club.query("select place from racers order by id")).isEqualTo("[[0], [2]]");
  }

  private long creditSeenBy(Rows rows) {
    return store.call(rows, txn -> txn.get(club.funds, 0).getLong(club.credit));
  }

  /** Runs a whole transaction on member 2 and fund 0, on another thread. */
  private void meanwhile(Way way, Body<RuntimeException> body) {
    actors.run("other", () -> way.run(store, club.rows(2, 0), body)).join();
  }

  private boolean commits(int number, Rows rows, Body<RuntimeException> body) {
    try {
      UNORDERED[number % UNORDERED.length].run(store, rows, body);
      return true;
    } catch (ConstraintException refused) {
      return false;
    }
  }
}
