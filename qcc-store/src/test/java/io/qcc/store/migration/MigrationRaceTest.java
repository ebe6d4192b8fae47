package io.qcc.store.migration;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Body;
import io.qcc.store.Column;
import io.qcc.store.Result;
import io.qcc.store.ResultRow;
import io.qcc.store.Rows;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.settle.Way;
import io.qcc.testing.Actor;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Every kind of migration runs beside writers of every kind, short queries and scans. The writers
 * move money within pairs of accounts, so each state has the sum 0 in each pair.
 */
class MigrationRaceTest {
  private static final int RACES = Integer.getInteger("qcc.tortureRounds", 1);
  private static final int ROUNDS = 3;
  private static final int PAIRS = 20;

  /** Each round drops a column before the others, and widens the key by a digit. */
  private static final String ROUND =
      """
      alter table accounts add extra int not null default 7
      create index by_extra on accounts (extra, balance)
      alter table accounts drop pad%1$d
      alter table accounts alter extra type decimal(9, 1)
      alter table accounts add constraint c check (extra = 7), add constraint u unique (tag, extra)
      alter table accounts add constraint f foreign key (pair) references pairs
      alter table accounts rename extra to spare
      alter table accounts rename to wallets
      create table copy as select sum(balance) as total from wallets
      alter table copy add check (total = 0)
      alter table wallets rename to accounts
      alter table accounts alter spare drop not null, alter spare set default 8, drop constraint f
      alter table accounts drop spare
      alter table accounts alter id type decimal(18, %1$d)
      drop table copy
      """;

  @RegisterExtension final Actors actors = new Actors();
  private final Semaphore progress = new Semaphore(0);
  private AtomicLongArray moved;
  private volatile boolean done;

  @Test
  void inMemory() throws InterruptedException {
    for (int i = 0; i < RACES; i++) {
      try (Store store = Store.inMemory()) {
        race(store);
      }
    }
  }

  @Test
  void onADiskWithLittleMemory() throws IOException, InterruptedException {
    SimulatedStore cramped = new SimulatedStore(200_000, 1 << 20, false);
    for (int i = 0; i < RACES; i++) {
      SimulatedDisk disk = new SimulatedDisk();
      try (Store store = cramped.open(disk)) {
        race(store);
        try (Store recovered = cramped.open(disk.afterPowerLoss(new Random(i)))) {
          assertNothingLost(recovered);
        }
      }
    }
  }

  private void race(Store store) throws InterruptedException {
    create(store);
    List<Actor<Void>> clients = new ArrayList<>();
    for (Way way : Way.values()) {
      clients.add(repeat(way.name(), random -> transfer(store, way, random)));
    }
    clients.add(repeat("reader", random -> lookUp(store, random.nextInt(PAIRS))));
    clients.add(repeat("scanner", random -> scan(store)));
    try {
      for (int round = 1; round <= ROUNDS; round++) {
        for (String sql : ROUND.formatted(round).lines().toList()) {
          // The clients must get some calls in between any two migrations.
          progress.drainPermits();
          progress.acquire(2 * clients.size());
          store.execute(sql);
        }
      }
    } finally {
      done = true;
    }
    clients.forEach(Actor::join);
    assertNothingLost(store);
  }

  private void create(Store store) {
    done = false;
    moved = new AtomicLongArray(PAIRS);
    store.execute("create table pairs (pair int primary key)");
    store.execute(
        "insert into pairs values "
            + IntStream.range(0, PAIRS)
                .mapToObj(n -> "(" + n + ")")
                .collect(Collectors.joining(",")));
    store.execute(
        "create table accounts (pad1 varchar, pad2 int, pad3 date, id int primary key, pair int, balance int, tag varchar unique)");
    for (String id : List.of("2 * pair", "2 * pair + 1")) {
      store.execute(
          "insert into accounts (id, pair, balance, tag) select %s, pair, 0, 'tag' || (%s) from pairs"
              .formatted(id, id));
    }
    store.execute("create index by_pair on accounts (pair, balance)");
    store.execute(
        "create materialized view sums as select pair, sum(balance) as total from accounts group by pair");
  }

  private Actor<Void> repeat(String name, Consumer<Random> call) {
    return actors.run(
        name,
        () -> {
          Random random = new Random(name.hashCode());
          while (!done) {
            callOnce(call, random);
          }
        });
  }

  /** A call may fail only because the table has lost its name or its key for the moment. */
  private void callOnce(Consumer<Random> call, Random random) {
    try {
      call.accept(random);
    } catch (IllegalArgumentException | IllegalStateException e) {
      if (!(e instanceof SqlFailure failure && failure.sqlState().equals("42P01"))) {
        throw e;
      }
    }
    progress.release();
    Thread.yield();
  }

  private void transfer(Store store, Way way, Random random) {
    Table table = store.findTable("wallets").orElseGet(() -> store.table("accounts"));
    Column balance = table.column("balance");
    int pair = random.nextInt(PAIRS);
    long from = 2L * pair;
    long to = from + 1;
    int style = random.nextInt(3);
    Rows rows = Rows.writing(table, from);
    Body<RuntimeException> body =
        txn -> {
          txn.get(table, from).add(balance, -1);
          switch (style) {
            case 0 -> txn.accumulate(table, to, balance, 1);
            case 1 -> txn.get(table, to).add(balance, 1);
            default -> txn.execute("update accounts set balance = balance + 1 where id = ?", to);
          }
        };
    way.run(store, style == 0 ? rows.accumulate(table, to) : rows.write(table, to), body);
    moved.incrementAndGet(pair);
  }

  private static void lookUp(Store store, int pair) {
    try (Result result = store.execute("select * from accounts where pair = ?", pair)) {
      long sum = 0;
      int count = 0;
      for (ResultRow row : result.rows()) {
        assertThat(row.getString("tag")).isEqualTo("tag" + row.getLong("id"));
        sum += row.getLong("balance");
        count++;
      }
      assertThat(count).isEqualTo(2);
      assertThat(sum).isZero();
    }
  }

  private static void scan(Store store) {
    assertThat(store.execute("select count(*) from sums where total = 0").toList())
        .containsExactly(List.of((long) PAIRS));
  }

  private void assertNothingLost(Store store) {
    for (int pair = 0; pair < PAIRS; pair++) {
      assertThat(
              store
                  .execute("select balance from accounts where pair = ? order by id", pair)
                  .toList())
          .containsExactly(List.of(-moved.get(pair)), List.of(moved.get(pair)));
    }
    assertThat(IntStream.range(0, PAIRS).mapToLong(moved::get).sum()).isPositive();
  }
}
