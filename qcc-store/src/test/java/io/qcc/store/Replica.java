package io.qcc.store;

import static io.qcc.store.ProcedureCall.script;
import static io.qcc.store.ProcedureCall.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.qcc.store.failure.CallFailedException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;

/** A store that follows a log, with the procedures of a bank. */
final class Replica implements AutoCloseable {
  static final Instant NOON = Instant.parse("2030-01-01T12:00:00Z");
  static final int ACCOUNTS = 8;
  static final long OPENING_BALANCE = 100;

  static final Procedures BANK =
      Procedures.none()
          .with(
              "transfer",
              1,
              procedure(
                  call ->
                      Rows.writing(call.table("account"), call.getLong(0))
                          .write(call.table("account"), call.getLong(1)),
                  Replica::move))
          .with(
              "query",
              1,
              procedure(
                  call -> Rows.create().whole(call.table(call.get(0, String.class))),
                  (txn, call) -> txn.execute(call.get(1, String.class))));

  final Store store;
  final ProcedureLog log;

  /** The time of the next entry. */
  Instant time = NOON;

  Replica(Store store, Procedures procedures, int threads) {
    this.store = store;
    this.log = store.follow("log", procedures, threads);
    log.applier.preferParallel();
  }

  static Replica inMemory(Procedures procedures) {
    return new Replica(Store.inMemory(), procedures, 1);
  }

  static Procedure procedure(
      Function<Invocation, Rows> rows, BiFunction<Workspace, Invocation, Object> work) {
    return new Procedure() {
      @Override
      public Rows rows(Invocation call) {
        return rows.apply(call);
      }

      @Override
      public Object run(Workspace txn, Invocation call) {
        return work.apply(txn, call);
      }
    };
  }

  static CallBatch batch(ProcedureCall... calls) {
    return CallBatch.of(List.of(calls), NOON.plusSeconds(3600));
  }

  /** Its result is what the payer has left. */
  static ProcedureCall transfer(long from, long to, long amount) {
    return ProcedureCall.of("transfer", 1, from, to, amount);
  }

  static ProcedureCall openAccounts() {
    List<Query> all = new ArrayList<>();
    all.add(
        Query.of(
            "create table account (id bigint primary key, balance bigint check (balance >= 0))"));
    for (int id = 0; id < ACCOUNTS; id++) {
      all.add(Query.of("insert into account values (?, ?)", id, OPENING_BALANCE));
    }
    return script(all);
  }

  static CallFailedException failureOf(Outcome outcome) {
    assertThat(outcome.isFailure()).as("has failed").isTrue();
    return catchThrowableOfType(CallFailedException.class, outcome::value);
  }

  static List<List<Object>> rowsOf(Object result) {
    List<List<Object>> rows = new ArrayList<>();
    ((Result) result).forEach(row -> rows.add(new ArrayList<>(row)));
    return rows;
  }

  /** Submits the next entry. The last one must have been applied. */
  CompletableFuture<List<Outcome>> submit(CallBatch batch) {
    return log.submit(log.appliedPosition() + 1, time, 0, batch);
  }

  List<Outcome> apply(ProcedureCall... calls) {
    return submit(CallBatch.of(List.of(calls), time.plusSeconds(60))).join();
  }

  Object call(ProcedureCall call) {
    return apply(call).get(0).value();
  }

  CallFailedException refusal(ProcedureCall call) {
    return failureOf(apply(call).get(0));
  }

  void run(String... statements) {
    Arrays.stream(statements).forEach(statement -> call(sql(statement)));
  }

  Object valueOf(String query) {
    return rowsOf(store.execute(query)).get(0).get(0);
  }

  String digest() {
    return Bank.digest(store);
  }

  @Override
  public void close() {
    store.close();
  }

  private static Object move(Workspace txn, Invocation call) {
    Table accounts = call.table("account");
    Column balance = accounts.column("balance");
    txn.get(accounts, call.getLong(1)).add(balance, call.getLong(2));
    return txn.get(accounts, call.getLong(0)).add(balance, -call.getLong(2)).getLong(balance);
  }
}
