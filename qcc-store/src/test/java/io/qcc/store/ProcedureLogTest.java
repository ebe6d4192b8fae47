package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.failure.CallFailedException;
import io.qcc.store.failure.DuplicateKeyException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.NoSuchElementException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcedureLogTest {
  private static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");

  private static final Procedures PROCEDURES =
      Procedures.none()
          .with(
              "add",
              1,
              new Procedure() {
                @Override
                public Rows rows(Invocation call) {
                  return Rows.writing(call.table("t"), call.getLong(0));
                }

                @Override
                public Object run(Workspace txn, Invocation call) {
                  Table table = call.table("t");
                  Row row = txn.get(table, call.getLong(0));
                  row.setLong(table.column("n"), row.getLong(table.column("n")) + 1);
                  return row.getLong(table.column("n"));
                }
              });

  @Test
  void aRetryIsAppliedOnceEvenAfterReopening(@TempDir Path folder) throws IOException {
    CallBatch adds =
        batch(
            ProcedureCall.of("add", 1, 7),
            ProcedureCall.of("add", 1, 7),
            ProcedureCall.of("add", 1, 8));
    try (Store store = Store.open(folder)) {
      ProcedureLog log = store.follow("log", PROCEDURES, 2);
      log.submit(
              0,
              NOON,
              0,
              batch(
                  ProcedureCall.sql(
                      "create table t (id bigint primary key, n bigint, at timestamp default now())"),
                  ProcedureCall.sql("insert into t (id, n) values (7, 0)")))
          .join()
          .forEach(Outcome::value);
      assertThat(log.submit(1, NOON, 0, adds).join().get(1).value()).isEqualTo(2L);
    }
    try (Store store = Store.open(folder)) {
      assertThatThrownBy(() -> store.execute("delete from t"))
          .hasMessageContaining("follows the log");
      ProcedureLog log = store.follow("log", PROCEDURES, 2);
      assertThat(log.appliedPosition()).isEqualTo(1);
      List<Outcome> again = log.submit(2, NOON, 0, CallBatch.fromBytes(adds.toBytes())).join();

      assertThat(again.get(1).value()).isEqualTo(2L);
      assertThat(again.get(2).isFailure()).isTrue();
      assertThat(store.execute("select n, year(at) from t")).containsExactly(List.of(2L, 2030L));
    }
  }

  @Test
  void aFailureSaysWhatWasThrown() {
    Procedure refusing =
        Replica.procedure(
            call -> Rows.create(),
            (txn, call) -> {
              throw new NoSuchElementException("Sold out of " + call.arguments());
            });
    try (Replica replica = Replica.inMemory(Procedures.none().with("sell", 1, refusing))) {
      replica.run(
          "create table t (id bigint constraint one primary key)", "insert into t values (1)");
      CallFailedException own = replica.refusal(ProcedureCall.of("sell", 1, "seats"));
      CallFailedException repeated = replica.refusal(ProcedureCall.sql("insert into t values (1)"));

      assertThat(own).hasMessage("Sold out of [seats]");
      assertThat(own.sqlState()).isEqualTo("38000");
      assertThat(own.thrownClass()).isEqualTo(NoSuchElementException.class.getName());
      assertThat(repeated.sqlState()).isEqualTo("23505");
      assertThat(repeated.thrownClass()).isEqualTo(DuplicateKeyException.class.getName());
      assertThat(repeated.table()).contains("t");
      assertThat(repeated.constraint()).contains("one");
    }
  }

  private static CallBatch batch(ProcedureCall... calls) {
    return CallBatch.of(List.of(calls), NOON.plusSeconds(60));
  }
}
