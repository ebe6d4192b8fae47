package io.qcc.cluster.faults;

import io.qcc.cluster.ClusterClient;
import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Result;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The tables of the tests, and the procedure that runs a {@link Transaction} on them. */
final class Registers implements Procedure {
  static final List<Long> KEYS = LongStream.range(0, 8).boxed().toList();

  private static final int JOURNAL_PAGE = 2_000;

  /** A braked call ends after a second, since no read can start in the middle of an entry. */
  private static final int BRAKE_NAPS = 100;

  private final Path brake;

  private Registers(Path brake) {
    this.brake = brake;
  }

  static Procedures procedures(Path brake) {
    return Procedures.none().with("step", 1, new Registers(brake)).with("pad", 1, new Padding());
  }

  static List<ProcedureCall> setUp() {
    List<ProcedureCall> calls = new ArrayList<>();
    calls.add(ProcedureCall.sql("create table registers (id bigint primary key, version bigint)"));
    calls.add(
        ProcedureCall.sql(
            "create table journal (id bigint primary key, runs bigint, seen varchar)"));
    calls.add(Padding.setUp());
    KEYS.forEach(key -> calls.add(ProcedureCall.sql("insert into registers values (?, 0)", key)));
    return calls;
  }

  /** Whether the procedure throws once it has written, so that the call must leave no trace. */
  static boolean isDoomed(Transaction transaction) {
    return transaction.id() % 23 == 0;
  }

  static ProcedureCall call(Transaction transaction) {
    return ProcedureCall.of(
        "step",
        1,
        transaction.id(),
        transaction.keys(),
        transaction.writes(),
        isDoomed(transaction));
  }

  static List<Long> query(ClusterClient client, List<Long> keys) {
    String marks = String.join(", ", Collections.nCopies(keys.size(), "?"));
    Map<Object, Long> versions = new HashMap<>();
    client
        .query("select id, version from registers where id in (" + marks + ")", keys.toArray())
        .forEach(row -> versions.put(row.get(0), (Long) row.get(1)));
    return keys.stream().map(versions::get).toList();
  }

  /** Reads the entries up to an id, in pages, since the size of an answer is limited. */
  static Map<Long, JournalEntry> journal(ClusterClient client, long lastId) {
    Map<Long, JournalEntry> journal = new HashMap<>();
    for (long from = 0; from <= lastId; from += JOURNAL_PAGE) {
      Result page =
          client.query(
              "select id, runs, seen from journal where id >= ? and id < ?",
              from,
              from + JOURNAL_PAGE);
      for (List<Object> row : page) {
        journal.put((Long) row.get(0), new JournalEntry((Long) row.get(1), versions(row.get(2))));
      }
    }
    return journal;
  }

  static boolean isCommitted(ClusterClient client, Transaction call) {
    return client.query("select id from journal where id = ?", call.id()).iterator().hasNext();
  }

  static List<Long> versions(Object answer) {
    return Stream.of(((String) answer).split(" ")).map(Long::valueOf).toList();
  }

  @Override
  public Rows rows(Invocation call) {
    List<?> keys = call.get(1, List.class);
    int writes = (int) call.getLong(2);
    return Rows.writing(call.table("journal"), call.getLong(0))
        .writeAll(call.table("registers"), keys.subList(0, writes))
        .readAll(call.table("registers"), keys.subList(writes, keys.size()));
  }

  @Override
  public Object run(Workspace txn, Invocation call) {
    Table registers = call.table("registers");
    List<String> seen = new ArrayList<>();
    for (Object key : call.get(1, List.class)) {
      Row row = txn.get(registers, key);
      long version = row.getLong(registers.column("version"));
      if (seen.size() < call.getLong(2)) {
        row.setLong(registers.column("version"), version + 1);
      }
      seen.add(Long.toString(version));
    }
    String answer = String.join(" ", seen);
    note(txn, call.table("journal"), call.getLong(0), answer);
    dawdle();
    if (call.get(3, Boolean.class)) {
      throw new IllegalStateException("doomed");
    }
    return answer;
  }

  private static void note(Workspace txn, Table journal, long id, String seen) {
    txn.find(journal, id)
        .orElseGet(
            () ->
                txn.insert(journal, id)
                    .setLong(journal.column("runs"), 0)
                    .set(journal.column("seen"), seen))
        .add(journal.column("runs"), 1);
  }

  /**
   * Each node is slow at calls of its own choosing. So one often lags behind what another has
   * acknowledged, and calls take long enough to be applied in parallel.
   */
  private void dawdle() {
    for (int naps = 0; naps < BRAKE_NAPS && Files.exists(brake); naps++) {
      LockSupport.parkNanos(10_000_000);
    }
    if (ThreadLocalRandom.current().nextInt(32) == 0) {
      LockSupport.parkNanos(50_000_000);
    }
  }
}
