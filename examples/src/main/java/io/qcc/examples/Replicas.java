package io.qcc.examples;

import io.qcc.store.CallBatch;
import io.qcc.store.Column;
import io.qcc.store.Invocation;
import io.qcc.store.Outcome;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.ProcedureLog;
import io.qcc.store.Procedures;
import io.qcc.store.Rows;
import io.qcc.store.Snapshot;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** Feeds two stores from one log, which is a list here. A payment is sent twice, and made once. */
final class Replicas {
  private Replicas() {}

  /** Pays from one account to another, and gives what is left. */
  static final class Pay implements Procedure {
    @Override
    public Rows rows(Invocation call) {
      return Rows.writing(call.table("account"), call.getLong(0), call.getLong(1));
    }

    @Override
    public Object run(Workspace txn, Invocation call) {
      Table accounts = call.table("account");
      Column balance = accounts.column("balance");
      long amount = call.getLong(2);
      txn.get(accounts, call.getLong(1)).add(balance, amount);
      return txn.get(accounts, call.getLong(0)).add(balance, -amount).getLong(balance);
    }
  }

  /** Registers it under the name "pay", as version 1. */
  private static Procedures procedures() {
    return Procedures.none().with("pay", 1, new Pay());
  }

  private record Entry(Instant time, long seed, CallBatch batch) {
    static Entry of(ProcedureCall... calls) {
      Instant now = Instant.now();
      CallBatch batch = CallBatch.of(List.of(calls), now.plusSeconds(60));
      return new Entry(now, System.nanoTime(), batch);
    }
  }

  /** Takes no arguments. */
  public static void main(String[] args) {
    ProcedureCall pay = ProcedureCall.of("pay", 1, 1, 2, 30).withRequestId("invoice 17");
    List<Entry> entries =
        List.of(
            Entry.of(
                ProcedureCall.sql("create table account (id bigint primary key, balance bigint)"),
                ProcedureCall.sql("insert into account values (1, 100), (2, 100)")),
            Entry.of(pay),
            Entry.of(pay));
    try (Store one = Store.inMemory();
        Store other = Store.inMemory()) {
      List<Outcome> outcomes = catchUp(one, procedures(), entries);
      catchUp(other, procedures(), entries);
      try (Snapshot first = one.snapshot();
          Snapshot second = other.snapshot()) {
        System.out.printf(
            "%s %s %s; equal: %s%n",
            outcomes.get(2).value(),
            outcomes.get(3).value(),
            first.query("select balance from account where id = 1").iterator().next().get(0),
            first.digest().equals(second.digest()));
      }
    }
  }

  private static List<Outcome> catchUp(Store store, Procedures procedures, List<Entry> entries) {
    List<Outcome> outcomes = new ArrayList<>();
    try (ProcedureLog log = store.follow("payments", procedures, 4)) {
      for (long position = log.appliedPosition() + 1; position < entries.size(); position++) {
        Entry entry = entries.get((int) position);
        outcomes.addAll(log.submit(position, entry.time, entry.seed, entry.batch).join());
      }
    }
    return outcomes;
  }
}
