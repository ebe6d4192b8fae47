package io.qcc.store.settle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.Body;
import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.MissingRowException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What accumulating means, in each way of running a body. */
@ParameterizedClass
@EnumSource(Way.class)
class AccumulateTest {
  @Parameter Way way;
  private final Store store = Store.inMemory();
  private final Table pots =
      store.createTable(
          Schema.dimension("pots")
              .column("id", Type.INTEGER)
              .column("units", Type.INTEGER)
              .column("money", Type.decimal(2))
              .column("vast", Type.NUMERIC)
              .column("ratio", Type.DOUBLE)
              .key("id")
              .check("no_overdraft", "money >= 0"));
  private final Column units = pots.column("units");
  private final Column money = pots.column("money");
  private final Column vast = pots.column("vast");
  private final Rows first = Rows.create().accumulate(pots, 1);

  @BeforeEach
  void fill() {
    store.execute("insert into pots values (1, 10, 1.50, 0.5, 0), (2, null, null, null, null)");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void addsToEachExactTypeAndCountsNullAsZero() {
    run(
        first.accumulate(pots, 2),
        txn -> {
          for (int id = 1; id <= 2; id++) {
            txn.accumulate(pots, id, units, -3);
            txn.accumulate(pots, id, units, new BigDecimal("1E+2"));
            txn.accumulate(pots, id, money, 2);
            txn.accumulate(pots, id, money, new BigDecimal("0.250"));
            txn.accumulate(pots, id, vast, Long.MAX_VALUE);
            txn.accumulate(pots, id, vast, new BigDecimal("1.5"));
          }
        });

    assertThat(query("select units, money, vast from pots order by id"))
        .hasToString("[[107, 3.75, 9223372036854775809], [97, 2.25, 9223372036854775808.5]]");
  }

  @Test
  void aBrokenCheckFailsTheWholeCommit() {
    run(first, txn -> txn.accumulate(pots, 1, money, new BigDecimal("-1.50")));

    assertThat(refusalOf(txn -> txn.accumulate(pots, 1, money, new BigDecimal("-0.01"))))
        .isInstanceOfSatisfying(
            CheckException.class,
            e -> {
              assertThat(e.constraint()).hasValue("no_overdraft");
              assertThat(e.key()).containsExactly(1L);
            });
  }

  @Test
  void aCheckSeesOnlyTheSum() {
    run(
        first,
        txn -> {
          txn.accumulate(pots, 1, money, -5);
          txn.accumulate(pots, 1, money, 4);
        });

    assertThat(query("select money from pots where id = 1")).hasToString("[[0.50]]");
  }

  @Test
  void anOverflowFailsTheWholeCommit() {
    List<Body<RuntimeException>> bodies =
        List.of(
            txn -> txn.accumulate(pots, 1, units, Long.MAX_VALUE - 9),
            txn -> txn.accumulate(pots, 1, money, BigDecimal.valueOf(Long.MAX_VALUE, 2)),
            txn -> txn.accumulate(pots, 1, money, Long.MAX_VALUE),
            txn -> txn.accumulate(pots, 1, vast, new BigDecimal("9".repeat(1000) + ".5")),
            txn -> {
              txn.accumulate(pots, 1, units, -10);
              txn.accumulate(pots, 1, units, Long.MIN_VALUE);
            });
    for (Body<RuntimeException> body : bodies) {
      assertThat(refusalOf(body))
          .isInstanceOf(NumericOverflowException.class)
          .hasMessageContaining("in column pots.");
    }
  }

  @Test
  void aWrongColumnOrAmountIsRefused() {
    Column foreign = store.createTable(Schema.fact("other").column("x", Type.INTEGER)).column("x");

    assertThat(stateOf(txn -> txn.accumulate(pots, 1, pots.column("ratio"), 1))).isEqualTo("42804");
    assertThat(stateOf(txn -> txn.accumulate(pots, 1, pots.column("id"), 1))).isEqualTo("22023");
    assertThat(stateOf(txn -> txn.accumulate(pots, 1, foreign, 1))).isEqualTo("42703");
    assertThat(stateOf(txn -> txn.accumulate(pots, 1, money, new BigDecimal("0.001"))))
        .isEqualTo("22003");
    assertThat(stateOf(txn -> txn.accumulate(pots, 1, vast, new BigDecimal("1E+999999999"))))
        .isEqualTo("22003");
  }

  @Test
  void theRowMustExistAndBeDeclaredForIt() {
    assertThatThrownBy(() -> run(first.accumulate(pots, 9), t -> t.accumulate(pots, 9, units, 1)))
        .isInstanceOf(MissingRowException.class);
    assertThatThrownBy(() -> run(first, txn -> txn.accumulate(pots, 2, units, 1)))
        .isInstanceOf(UndeclaredAccessException.class);
    assertThatThrownBy(() -> run(Rows.reading(pots, 2), txn -> txn.accumulate(pots, 2, units, 1)))
        .isInstanceOf(UndeclaredAccessException.class)
        .hasMessageContaining("read only");
  }

  @Test
  void theBodyCannotLookAtTheRow() {
    long[] one = {1};
    List<Body<RuntimeException>> bodies =
        List.of(
            txn -> txn.get(pots, 1),
            txn -> txn.find(pots, 1),
            txn -> txn.upsert(pots, 1),
            txn -> txn.insert(pots, 1),
            txn -> txn.execute("select units from pots where id = 1"),
            txn -> txn.execute("update pots set units = units * 2 where id = 1"),
            txn -> txn.execute("delete from pots where id in (1)"),
            txn -> txn.execute("insert into pots (id) values (1)"),
            txn -> txn.getLongs(units, one, new long[1], 1),
            txn -> txn.setLongs(units, one, one, 1));
    for (Body<RuntimeException> body : bodies) {
      assertThatThrownBy(() -> run(first, body))
          .isInstanceOf(UndeclaredAccessException.class)
          .hasMessageContaining("row 1 of table pots only to accumulate");
    }
  }

  @Test
  void aRowThatMayBeWrittenIsAddedToAtOnce() {
    List<Rows> declarations =
        List.of(
            Rows.writing(pots, 1),
            Rows.create().whole(pots),
            Rows.create().accumulate(pots, 1).read(pots, 1),
            Rows.create().accumulate(pots, 1).whole(pots),
            Rows.create().accumulate(pots, 1).readPrefix(pots));
    for (int i = 0; i < declarations.size(); i++) {
      long expected = 11 + i;
      run(
          declarations.get(i),
          txn -> {
            txn.accumulate(pots, 1, units, 1);
            assertThat(txn.get(pots, 1).getLong(units)).isEqualTo(expected);
            assertThat(txn.execute("select units from pots where id = 1").toList())
                .containsExactly(List.of(expected));
          });
    }
    assertThat(query("select units from pots where id = 1")).hasToString("[[15]]");
  }

  @Test
  void soIsARowWhoseKeyTheBodyHasGenerated() {
    Table bills =
        store.createTable(
            Schema.dimension("bills")
                .column("id", Type.INTEGER)
                .column("n", Type.INTEGER)
                .key("id")
                .identity("id"));
    run(
        Rows.create().append(bills).accumulate(bills, 1),
        txn -> {
          txn.append(bills).set(bills.column("n"), 2);
          txn.accumulate(bills, 1, bills.column("n"), 3);
        });

    assertThat(query("select * from bills")).hasToString("[[1, 5]]");
  }

  @Test
  void anIndexFollowsTheSum() {
    store.execute("create index by_units on pots (units)");
    run(first, txn -> txn.accumulate(pots, 1, units, 5));

    assertThat(query("select id from pots where units = 15")).hasToString("[[1]]");
    // This finds the row's entry only if the index has it at the sum.
    store.run(Rows.writing(pots, 1), txn -> txn.get(pots, 1).delete());
    assertThat(query("select id from pots where units between 0 and 20")).isEmpty();
  }

  @Test
  void aSumMustNotRepeatAUniqueValue() {
    store.execute("create table seats (id int primary key, place int unique)");
    store.execute("insert into seats values (1, 1), (2, 2)");
    Table seats = store.table("seats");
    Column place = seats.column("place");
    Rows both = Rows.create().accumulate(seats, 1).accumulate(seats, 2);

    assertThatThrownBy(() -> run(both, txn -> txn.accumulate(seats, 1, place, 1)))
        .isInstanceOf(DuplicateKeyException.class);
    run(
        both,
        txn -> {
          txn.accumulate(seats, 1, place, 1);
          txn.accumulate(seats, 2, place, -1);
        });
    assertThat(query("select place from seats order by id")).hasToString("[[2], [1]]");
  }

  @Test
  void anAccumulatedRowCanBeReferredToButCannotRefer() {
    store.execute("create table fees (id int primary key, pot int references pots, n int)");
    Table fees = store.table("fees");
    Column pot = fees.column("pot");
    Rows rows = first.accumulate(pots, 9).write(fees, 1);

    assertThatThrownBy(() -> run(rows, txn -> txn.insert(fees, 1).set(pot, 9)))
        .isInstanceOf(ForeignKeyException.class);
    run(rows, txn -> txn.insert(fees, 1).set(pot, 1));
    Rows fee = Rows.create().accumulate(fees, 1);
    run(fee, txn -> txn.accumulate(fees, 1, fees.column("n"), 4));
    assertThatThrownBy(() -> run(fee, txn -> txn.accumulate(fees, 1, pot, 1)))
        .hasMessageContaining("fees.pot is an enforced reference");
    assertThat(query("select * from fees")).containsExactly(Arrays.asList(1L, 1L, 4L));
  }

  @Test
  void aSumFollowsItsColumnThroughMigrations() {
    store.execute("alter table pots drop column units");
    store.execute("alter table pots add constraint small check (vast < 2)");

    run(first, txn -> txn.accumulate(pots, 1, vast, 1));

    assertThatThrownBy(() -> run(first, txn -> txn.accumulate(pots, 1, vast, 1)))
        .isInstanceOf(CheckException.class);
    assertThat(query("select money, vast from pots where id = 1")).hasToString("[[1.50, 1.5]]");
  }

  @Test
  void aBodyThatThrowsAddsNothingNowOrLater() {
    assertThat(
            refusalOf(
                txn -> {
                  txn.accumulate(pots, 1, units, 1);
                  throw new IllegalStateException("changed its mind");
                }))
        .hasMessage("changed its mind");

    run(first, txn -> txn.accumulate(pots, 1, units, 5));
    assertThat(query("select units from pots where id = 1")).hasToString("[[15]]");
  }

  /** Runs a body after some other changes, and checks that its failure leaves none of them. */
  private Throwable refusalOf(Body<RuntimeException> body) {
    List<List<Object>> before = query("select * from pots order by id");
    Rows rows = Rows.writing(pots, 3).accumulate(pots, 2).accumulate(pots, 1);
    Body<RuntimeException> all =
        txn -> {
          txn.insert(pots, 3);
          txn.accumulate(pots, 2, units, 1);
          body.run(txn);
        };
    Throwable refusal = assertThatThrownBy(() -> run(rows, all)).actual();
    assertThat(query("select * from pots order by id")).isEqualTo(before);
    return refusal;
  }

  private String stateOf(Body<RuntimeException> body) {
    return ((SqlFailure) refusalOf(body)).sqlState();
  }

  private void run(Rows rows, Body<RuntimeException> body) {
    way.run(store, rows, body);
  }

  private List<List<Object>> query(String sql) {
    return store.execute(sql).toList();
  }
}
