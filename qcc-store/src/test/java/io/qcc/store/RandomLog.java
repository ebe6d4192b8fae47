package io.qcc.store;

import static io.qcc.store.ProcedureCall.sql;
import static io.qcc.store.Replica.NOON;
import static io.qcc.store.Replica.batch;
import static io.qcc.store.Replica.failureOf;
import static io.qcc.store.Replica.rowsOf;
import static io.qcc.store.Replica.transfer;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A seeded log of procedures, SQL and changes of the schema, many of which fail. */
final class RandomLog {
  static final Procedures PROCEDURES =
      Replica.BANK.with(
          "order",
          1,
          Replica.procedure(
              call -> Rows.create().append(call.table("item")),
              (txn, call) -> {
                Table items = call.table("item");
                Row row = txn.append(items).set(items.column("owner"), call.getLong(0));
                row.set(items.column("code"), call.random().nextLong(400));
                return List.of(row.getLong(items.column("id")), call.time());
              }));

  /** Each # stands for a small random number. */
  private static final List<String> STATEMENTS =
      List.of(
          "insert into heap values (#, 'a#'), (#, 'b#'), (#, null)",
          "insert into heap select owner, 'i' || id from item limit 3",
          "delete from heap where n = # and s like 'a%'",
          "delete from heap where n > # limit 2",
          "update heap set n = n + 1 where n = # returning n, s",
          "select * from heap limit 4",
          "select h.s, i.id from heap h join item i on h.n = i.owner limit 5",
          "select n, count(*), string_agg(s, ',') from heap group by n limit 3",
          "select s, row_number() over (order by n) from heap limit 6",
          "select s from heap h where exists (select 1 from item where owner = h.n) limit 2",
          "insert into item (owner, code) select n, null from heap where n < 8 limit 2 returning id, at",
          "insert into item (owner, code) values (#, #) on conflict (code) do update set owner = 1",
          "delete from item where owner = # returning id",
          "delete from account where id = # and balance = 0",
          "select now(), count(*), sum(code) from item",
          "create table copy as select n, s from heap limit 7",
          "alter table copy add column id bigint generated always as identity primary key",
          "select * from copy",
          "drop table copy",
          "create index by_n on heap (n)",
          "drop index by_n",
          "alter table item add column extra timestamp default now()",
          "alter table item drop column extra");

  final List<CallBatch> batches = new ArrayList<>();
  private final Random random;

  RandomLog(long seed, int entries) {
    random = new Random(seed);
    batches.add(batch(sql("select 1")));
    while (batches.size() < entries) {
      batches.add(
          random.nextInt(10) == 0
              ? batches.get(random.nextInt(batches.size()))
              : batch(
                  Stream.generate(this::call)
                      .limit(1 + random.nextInt(16))
                      .toArray(ProcedureCall[]::new)));
    }
  }

  /** Gives a store the first rows of the log. Their ids follow from the shuffler. */
  static Store seeded(Store store, Random shuffler) {
    store.execute(
        "create table account (id bigint primary key, balance bigint check (balance >= 0))");
    store.execute("create table heap (n bigint, s text)");
    store.execute(
        "create table item (id bigint generated always as identity primary key, owner bigint references account, code bigint unique, at timestamp default now())");
    List<Integer> numbers = new ArrayList<>(IntStream.range(0, 40).boxed().toList());
    Collections.shuffle(numbers, shuffler);
    List<Query> rows = new ArrayList<>();
    for (int n : numbers) {
      rows.add(Query.of("insert into heap values (?, ?)", n % 10, "s" + n));
      if (n < Replica.ACCOUNTS) {
        rows.add(Query.of("insert into account values (?, 100)", n));
      }
    }
    store.executeAll(rows);
    store.execute("delete from heap where n = 9");
    return store;
  }

  /** Applies one entry, and returns its outcomes as text. */
  String apply(Replica replica, int position) {
    // The clocks of leaders differ, so some entries are earlier than the one before them.
    Instant time = NOON.plusMillis(100L * position - 250L * (position % 3));
    return replica.log.submit(position, time, 31L * position, batches.get(position)).join().stream()
        .map(
            outcome -> outcome.isFailure() ? failureOf(outcome).sqlState() : shown(outcome.value()))
        .collect(Collectors.joining("\n"));
  }

  private static String shown(Object value) {
    return value instanceof Result result
        ? result.changedRows() + " " + rowsOf(result)
        : String.valueOf(value);
  }

  private ProcedureCall call() {
    int kind = random.nextInt(10);
    if (kind < 4) {
      ProcedureCall call = transfer(random.nextInt(9), random.nextInt(8), random.nextInt(60));
      return kind == 0 ? call.withRequestId("r" + random.nextInt(20), Duration.ofSeconds(1)) : call;
    } else if (kind < 7) {
      return ProcedureCall.of("order", 1, random.nextInt(9));
    }
    String text = STATEMENTS.get(random.nextInt(STATEMENTS.size()));
    while (text.contains("#")) {
      text = text.replaceFirst("#", Integer.toString(random.nextInt(10)));
    }
    return sql(text);
  }
}
