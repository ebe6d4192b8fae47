package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.lookup.CellFilter;
import io.qcc.store.lookup.Search;
import io.qcc.store.lookup.StoredTable;
import io.qcc.store.schema.Type;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowKey;
import io.qcc.testing.Actors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A query that needs few rows looks them up, sees whole commits, and pauses none. */
class ShortQueriesTest {
  private static final int ROWS = 12_000;

  @RegisterExtension final Actors actors = new Actors();
  private final Store store = Store.inMemory();
  private Table entries;

  @BeforeEach
  void fill() {
    store.execute("create table entries (id int primary key, account int, at int, amount int)");
    store.execute("create table accounts (id int primary key, name text)");
    store.execute("create index statement on entries (account, at)");
    store.execute("insert into accounts values (0, 'large'), (1, 'small')");
    entries = store.table("entries");
    store.run(
        Rows.create().whole(entries),
        txn -> {
          for (int id = 0; id < ROWS; id++) {
            put(txn.insert(entries, id), id % 100 == 0 ? 1 : 0, id, 0);
          }
        });
  }

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          select at from entries where account = 0 order by at desc limit 2        | [[11999], [11998]]
          select at from entries where account = 0 and at > 99 order by at limit 2 | [[101], [102]]
          select at from entries order by account desc, at desc limit 1 offset 1   | [[11800]]
          select at from entries where account = 0 and at <= 9 and (at < 9 or id < 9) order by at desc limit 1 | [[8]]
          select id from entries where id < coalesce(9, 9223372036854775807) order by id desc limit 1 | [[8]]
          select id from entries order by id desc limit 1                          | [[11999]]
          select at from entries where id in (7, 11000, -1) and amount = 0         | [[7], [11000]]
          select name from entries e join accounts a on a.id = account where e.id = 100 | [[small]]
          select count(*) from entries where account = 1                           | [[120]]
          """)
  void itNeitherScansNorSortsNorPauses(String sql, String rows) {
    long pauses = store.stats().pauses().count();

    assertThat(store.execute(sql).toList()).hasToString(rows);

    assertThat(store.stats().pauses().count()).isEqualTo(pauses);

    assertThat(store.execute("explain " + sql).toList().toString())
        .contains("search entries")
        .doesNotContain("scan", "sort");
  }

  @ParameterizedTest
  @CsvSource({
    "+, 9223372036854775805, 9223372036854775807, 1",
    "-, -9223372036854775805, 9223372036854775807, -1",
    "*, -4611686018427387903, -9223372036854775806, -1"
  })
  void arithmeticOnIntegersIsExactUpToItsOverflow(String sign, long last, long result, long step) {
    String sql = "select id " + sign + " ? from entries where id = 2";

    assertThat(store.execute(sql, last).toList()).containsExactly(List.of(result));
    assertThatThrownBy(() -> store.execute(sql, last + step))
        .isInstanceOf(NumericOverflowException.class);
  }

  @Test
  void aParameterThatDoesNotConvertIsRefusedThoughNoRowIsFound() {
    store.execute("create table days (id int primary key, day date)");

    assertThatThrownBy(() -> store.execute("select 1 from days where id = ? and day = ?", 1, "x"))
        .hasMessageContaining("cannot be cast to");
  }

  @Test
  void aKeyIsFoundAsTheViewHasIt() {
    try (ReadView view = open()) {
      store.execute("update entries set amount = 9 where id = 1");
      store.execute("delete from entries where id = 2");
      store.execute("insert into entries values (-1, 0, 0, 9)");

      assertThat(LongStream.rangeClosed(-1, 3).mapToObj(id -> amountsOf(view, id)))
          .map(String::valueOf)
          .containsExactly("[]", "[0]", "[0]", "[0]", "[0]");
    }
  }

  @Test
  void oneThatTurnsOutLongIsScannedInstead() {
    String sql = "select count(*) from entries where account = 0";
    long pauses = store.stats().pauses().count();

    assertThat(store.execute(sql).toList()).hasToString("[[11880]]");

    assertThat(store.stats().pauses().count()).isEqualTo(pauses + 1);
    assertThat(store.execute("explain " + sql).toList().toString()).contains("scan entries");
  }

  @Test
  void aLongListOfKeysIsStillLookedUp() {
    String keys = IntStream.range(0, 6000).mapToObj(id -> "?").collect(Collectors.joining(","));
    long pauses = store.stats().pauses().count();

    Result found =
        store.execute(
            "select count(*) from entries where id in (" + keys + ")",
            IntStream.range(0, 6000).mapToObj(id -> 3 * id).toArray());

    assertThat(found.toList()).hasToString("[[4000]]");
    assertThat(store.stats().pauses().count()).isEqualTo(pauses);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void commitsInTheMiddleOfASearchAreUndoneForIt(boolean descending) {
    String sql = "select id, account, at, amount from entries where account = 1 order by at";
    Random random = new Random(3);
    for (int round = 0; round < 20; round++) {
      String direction = descending ? " desc" : "";
      List<List<Object>> before = store.execute(sql + direction).toList();
      List<List<Object>> seen = new ArrayList<>();
      try (ReadView view = open()) {
        changeSomething(random);
        Iterator<Object[]> rows = search(view, descending);
        while (rows.hasNext()) {
          seen.add(Arrays.asList(rows.next()).subList(0, 4));
          changeSomething(random);
        }
      }
      assertThat(seen).isEqualTo(before).hasSizeGreaterThan(20);
    }
  }

  @Test
  void aViewIsLostWhenItsTableIsReplacedOrItsRecordsAreTooMany() {

    try (ReadView view = open()) {
      store.execute("update accounts set name = 'other'");
      assertThat(search(view, false)).hasNext();
      entries.addColumn("note", Type.STRING);
      assertThatThrownBy(view::requireValid).isInstanceOf(ReadView.Lost.class);
    }
    try (ReadView view = open()) {
      Column amount = entries.column("amount");
      store.run(
          Rows.create().whole(entries),
          txn -> txn.scan(entries).forEach(row -> row.add(amount, 1)));
      assertThatThrownBy(() -> search(view, false).hasNext()).isInstanceOf(ReadView.Lost.class);
    }
  }

  /** Each commit keeps the account's count and its sum, while it moves rows in the index. */
  @Test
  void besideWritersItSeesOnlyWholeCommits() {
    AtomicInteger reading = new AtomicInteger(2);
    AtomicInteger commits = new AtomicInteger();
    Column amount = entries.column("amount");
    actors.runAll(
        5,
        number -> {
          Random random = new Random(number);
          try {
            for (int i = 0; number < 2 && (i < 1000 || commits.get() < 5000); i++) {
              assertThat(
                      store
                          .execute("select count(*), sum(amount) from entries where account = 1")
                          .toList())
                  .hasToString("[[120, 0]]");
            }
          } finally {
            reading.addAndGet(number < 2 ? -1 : 0);
          }
          while (number >= 2 && reading.get() > 0) {
            int one = 100 * random.nextInt(60);
            int other = 100 * (60 + random.nextInt(60));
            store.run(
                Rows.writing(entries, one, one + ROWS, other, other + ROWS),
                txn -> {
                  for (int id : new int[] {one, other}) {
                    boolean moved = txn.find(entries, id).isEmpty();
                    Row old = txn.get(entries, moved ? id + ROWS : id);
                    long value = old.getLong(amount) + (id == one ? 1 : -1);
                    old.delete();
                    put(
                        txn.insert(entries, moved ? id : id + ROWS),
                        1,
                        random.nextInt(ROWS),
                        value);
                  }
                });
            commits.incrementAndGet();
          }
        });
  }

  private ReadView open() {
    return store.database.readViews.newest(
        ReadSet.EMPTY.with(entries.handle.state(), new int[] {0, 1, 2, 3}));
  }

  private List<Object> amountsOf(ReadView view, long id) {
    LiveTable table = entries.handle.state();
    int[] key = {0};
    List<Object> amounts = new ArrayList<>();
    StoredTable.asOf(view, table, store.database.pager)
        .find(Search.ofValues(table.layout, key, key, new RowKey(id)))
        .forEachRemaining(row -> amounts.add(row[3]));
    return amounts;
  }

  private Iterator<Object[]> search(ReadView view, boolean descending) {
    return StoredTable.asOf(view, entries.handle.state(), store.database.pager)
        .find(
            new Search(
                new int[] {1, 2},
                new Object[] {1L},
                null,
                null,
                descending,
                new int[] {0, 1, 2, 3},
                4,
                CellFilter.NONE));
  }

  /** The times stay distinct, so that the order of the rows is certain. */
  private void changeSomething(Random random) {
    int id = 100 * random.nextInt(150);
    store.run(
        Rows.writing(entries, id),
        txn -> {
          if (random.nextInt(4) == 0) {
            txn.find(entries, id).ifPresent(Row::delete);
          } else {
            put(
                txn.upsert(entries, id),
                random.nextInt(4) == 0 ? 0 : 1,
                1000L * (12 + random.nextInt(12)) * (random.nextBoolean() ? 1 : -1) + id / 100,
                random.nextInt(9));
          }
        });
  }

  private void put(Row row, long account, long at, long amount) {
    row.set(entries.column("account"), account);
    row.set(entries.column("at"), at);
    row.set(entries.column("amount"), amount);
  }
}
