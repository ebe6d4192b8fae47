package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CheckException;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The anomalies of predicates, through prefixes and SQL in bodies. On day 1 of ward 1, doctors 1
 * and 2 have 10 and 20 hours. The rival is started in the middle of the first transaction.
 */
@ParameterizedClass(name = "opportunistic: {0}")
@ValueSource(booleans = {false, true})
class PredicateAnomaliesTest {
  private static final String COUNT = "SELECT count(*) FROM shifts WHERE ward = 1";
  private static final String HOURS = "SELECT sum(hours) FROM shifts WHERE ward = 1";
  private static final String THIRD = "INSERT INTO shifts VALUES (1, 1, 3, 30, NULL)";

  @RegisterExtension final Actors actors = new Actors();
  @Parameter boolean opportunistic;

  private final Store store = Store.inMemory();
  private final List<Long> seen = new ArrayList<>();
  private Table shifts;

  @BeforeEach
  void fill() {
    store.execute(
        "CREATE TABLE shifts (ward BIGINT, day BIGINT, doctor BIGINT, hours BIGINT"
            + " CHECK (hours >= 0), pager VARCHAR UNIQUE, PRIMARY KEY (ward, day, doctor))");
    store.execute("CREATE INDEX by_hours ON shifts (hours)");
    store.execute("INSERT INTO shifts VALUES (1, 1, 1, 10, 'a'), (1, 1, 2, 20, 'b')");
    shifts = store.table("shifts");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void pmpNoWriterOfARowAPrefixOrTheTableMakesAPhantom() {
    for (Rows rival : List.of(doctor(3), writing(1, 1), writing(1), writing())) {
      overlap(reading(1), see(COUNT), see(COUNT), () -> run(rival, sql(THIRD)));
      assertThat(store.execute("DELETE FROM shifts WHERE doctor = 3")).containsExactly(List.of(1L));
    }
    assertThat(seen).hasSize(8).containsOnly(2L);
  }

  @Test
  void pmpAStatementMakesNoPhantom() {
    overlap(reading(1), see(COUNT), see(COUNT), () -> store.execute(THIRD));
    assertThat(seen).containsExactly(2L, 2L);
  }

  @Test
  void pmpNoRowComesToMatchThroughAnIndex() {
    Body<RuntimeException> search = see("SELECT count(*) FROM shifts WHERE hours = 20");
    overlap(reading(), search, search, () -> run(doctor(1), add(1, 10)));
    run(reading(), txn -> assertThat(number(txn, HOURS)).isEqualTo(40));
    assertThat(seen).containsExactly(1L, 1L);
  }

  @Test
  void pmpNoKeyIsGeneratedInATableThatIsRead() {
    store.execute("CREATE TABLE calls (id BIGINT GENERATED ALWAYS AS IDENTITY)");
    Table calls = store.table("calls");
    Runnable append = () -> run(Rows.create().append(calls), txn -> txn.append(calls));
    Body<RuntimeException> all = see("SELECT count(*) FROM calls");
    overlap(Rows.create().readPrefix(calls), all, all, append);
    Body<RuntimeException> next = see("SELECT count(*) FROM calls WHERE id = 2");
    overlap(Rows.reading(calls, 2), next, next, append);
    assertThat(seen).containsExactly(0L, 0L, 0L, 0L);
  }

  @Test
  void pmpAWritesPredicateMeetsTheOtherWriteWhole() {
    overlap(
        writing(1),
        sql("UPDATE shifts SET hours = hours + 10 WHERE ward = 1"),
        see(HOURS),
        () ->
            run(
                writing(1, 1),
                sql("DELETE FROM shifts WHERE ward = 1 AND day = 1 AND hours = 20")));
    assertThat(store.execute("SELECT doctor, hours FROM shifts")).containsExactly(List.of(2L, 30L));
    assertThat(seen).containsExactly(50L);
  }

  @Test
  void gSingleNoAccumulationSkewsASum() {
    overlap(reading(1), see(HOURS), see(HOURS), () -> run(accumulating(1), add(1, 5)));
    assertThat(seen).containsExactly(30L, 30L);
  }

  @Test
  void gSingleNoMigrationSkewsASum() {
    String migration = "ALTER TABLE shifts DROP hours, ADD hours BIGINT DEFAULT 1";
    overlap(reading(1), see(HOURS), see(HOURS), () -> store.execute(migration));
    store.run(reading(1), see(HOURS));
    assertThat(seen).containsExactly(30L, 30L, 2L);
  }

  @Test
  void g2TheLastDoctorOfAWardStays() {
    overlap(
        doctor(1).readPrefix(shifts, 1),
        see(COUNT),
        leave(1),
        () -> run(doctor(2).readPrefix(shifts, 1), txn -> leaveUnlessAlone(txn, 2)));
    assertThat(store.execute("SELECT doctor FROM shifts")).containsExactly(List.of(2L));
  }

  @Test
  void g2AnEmptyDayIsTakenOnce() {
    String taken = "SELECT count(*) FROM shifts WHERE ward = 1 AND day = 2";
    String insert = "INSERT INTO shifts (ward, day, doctor) VALUES (1, 2, ?)";
    Body<RuntimeException> takeIfFree =
        txn -> {
          if (number(txn, taken) == 0) {
            txn.execute(insert, 2);
          }
        };
    overlap(
        writing(1, 2),
        see(taken),
        txn -> txn.execute(insert, 1),
        () -> run(writing(1, 2), takeIfFree));
    assertThat(store.execute("SELECT doctor FROM shifts WHERE day = 2"))
        .containsExactly(List.of(1L));
  }

  @Test
  void g2TwoAccumulatorsDoNotPassABoundTogether() {
    assertThatThrownBy(() -> overtake(accumulating(1), add(1, -7), accumulating(1), add(1, -6)))
        .isInstanceOf(CheckException.class);
    store.run(reading(1), see(HOURS));
    assertThat(seen).containsExactly(24L);
  }

  @Test
  void g2TwoRowsDoNotTakeAUniqueValueTogether() {
    String take = "UPDATE shifts SET pager = 'c' WHERE ward = 1 AND day = 1 AND doctor = ";
    assertThatThrownBy(() -> overtake(doctor(1), sql(take + 1), doctor(2), sql(take + 2)))
        .isInstanceOf(DuplicateKeyException.class);
    assertThat(store.execute("SELECT pager FROM shifts ORDER BY doctor"))
        .containsExactly(List.of("a"), List.of("c"));
  }

  @Test
  void g1AShortQueryShowsNothingOfABodyThatRuns() {
    String first = "SELECT hours FROM shifts WHERE ward = 1 AND day = 1 AND doctor = 1";
    run(
        writing(1),
        txn -> {
          txn.execute("UPDATE shifts SET hours = 101 WHERE ward = 1");
          assertThat(actors.call("reader", () -> store.execute(first).toList()).join())
              .containsExactly(List.of(10L));
        });
    assertThat(store.execute(first)).containsExactly(List.of(101L));
  }

  /** The rival must wait until the first transaction has ended. */
  private void overlap(
      Rows first, Body<RuntimeException> before, Body<RuntimeException> after, Runnable rival) {
    store
        .call(
            first,
            txn -> {
              before.run(txn);
              Actor<Void> actor = actors.run("rival", rival::run).parked();
              after.run(txn);
              return actor;
            })
        .join();
  }

  /** The rival must commit while the first transaction runs. */
  private void overtake(
      Rows first, Body<RuntimeException> body, Rows second, Body<RuntimeException> rival) {
    store.run(
        first,
        txn -> {
          body.run(txn);
          actors.run("rival", () -> run(second, rival)).join();
        });
  }

  private void run(Rows rows, Body<RuntimeException> body) {
    if (opportunistic) {
      store.runOpportunistically(rows, body);
    } else {
      store.run(rows, body);
    }
  }

  private void leaveUnlessAlone(Workspace txn, int doctor) {
    if (number(txn, COUNT) > 1) {
      leave(doctor).run(txn);
    }
  }

  private Body<RuntimeException> leave(int doctor) {
    return sql("DELETE FROM shifts WHERE ward = 1 AND day = 1 AND doctor = " + doctor);
  }

  private Body<RuntimeException> add(int doctor, long hours) {
    return txn -> txn.accumulate(shifts, List.of(1, 1, doctor), shifts.column("hours"), hours);
  }

  private Body<RuntimeException> see(String query) {
    return txn -> seen.add(number(txn, query));
  }

  private Rows reading(Object... leading) {
    return Rows.create().readPrefix(shifts, leading);
  }

  private Rows writing(Object... leading) {
    return Rows.create().writePrefix(shifts, leading);
  }

  private Rows doctor(int doctor) {
    return Rows.create().write(shifts, List.of(1, 1, doctor));
  }

  private Rows accumulating(int doctor) {
    return Rows.create().accumulate(shifts, List.of(1, 1, doctor));
  }

  private static Body<RuntimeException> sql(String statement) {
    return txn -> txn.execute(statement);
  }

  private static long number(Workspace txn, String query) {
    return ((Number) txn.execute(query).toList().get(0).get(0)).longValue();
  }
}
