package io.qcc.store.migration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.OrderedLog;
import io.qcc.store.Rows;
import io.qcc.store.SimulatedDisk;
import io.qcc.store.SimulatedStore;
import io.qcc.store.Store;
import io.qcc.store.StoreStats;
import io.qcc.store.Table;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.testing.Eventually;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a migration reads, writes and frees, in a table that is larger than the cache. */
@Tag("slow")
class StorageTest {
  private static final SimulatedStore CRAMPED = new SimulatedStore(400_000, 1L << 30, false);
  private static final SimulatedStore ROOMY = new SimulatedStore(1L << 30, 1L << 30, false);
  private static final SimulatedDisk FILLED = new SimulatedDisk();
  private static final int ROWS = 5_000;

  private final SimulatedDisk disk = FILLED.copy();
  private Store store;

  /** The numbers are scattered, so that they neither pack well nor lie in the key's order. */
  @BeforeAll
  static void fill() throws IOException {
    try (Store store = ROOMY.open(FILLED)) {
      store.execute("create table digits (d int)");
      store.execute("insert into digits values (0), (1), (2), (3), (4), (5), (6), (7), (8), (9)");
      store.execute(
          "create table numbers as select a.d * 1000 + b.d * 100 + c.d * 10 + e.d as n from digits a, digits b, digits c, digits e where a.d < 5");
      store.execute("create table t (wide varchar, id int primary key, code int unique, rank int)");
      store.execute(
          "insert into t select lpad(n || '', 60, n || 'x'), n, n * 7919 % 10007 * 1000003, n * 31 % 5000 from numbers");
      store.execute("create index by_rank on t (rank)");
      store.execute("create index by_wide on t (wide, rank)");
    }
  }

  @BeforeEach
  void open() throws IOException {
    store = CRAMPED.open(disk);
  }

  @AfterEach
  void close() throws IOException {
    store.close();
    SimulatedStore.check(disk);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rename to u",
        "rename rank to place",
        "drop wide",
        "drop constraint t_code_key",
        "add note varchar",
        "alter rank set default 5"
      })
  void theseReadNoRowAndWriteNone(String action) {
    long read = store.stats().cacheMisses();
    int written = disk.get("qcc.pages").length;

    run("alter table t " + action);

    assertThat(store.stats().cacheMisses()).isEqualTo(read);
    assertThat(disk.get("qcc.pages").length).isLessThanOrEqualTo(written);
  }

  /** If the pages were kept, the files would grow by a column in each round. */
  @ParameterizedTest
  @ValueSource(strings = {"drop extra", "alter extra type varchar"})
  void theSpaceOfAnOldColumnIsUsedAgain(String action) throws IOException {
    reopen(ROOMY);
    long[] sizes = new long[6];
    for (int round = 0; round < sizes.length; round++) {
      run("alter table numbers add extra numeric");
      run("update numbers set extra = cast(lpad(n || '', 200, n + 1 || '7') as numeric)");
      store.checkpoint();
      run("alter table numbers " + action);
      run("alter table numbers drop if exists extra");
      sizes[round] = store.stats().fileBytes();
    }

    assertThat(sizes[5]).isLessThan(sizes[1] + 80L * ROWS);
  }

  @Test
  void theFileShrinksByADroppedColumn() throws IOException {
    reopen(ROOMY);
    long before = disk.get("qcc.pages").length;
    run("alter table t add extra varchar");
    run("update t set extra = lpad(wide, 2000, wide)");
    run("alter table t add later int default 1");
    long grown = disk.get("qcc.pages").length - before;

    run("alter table t drop extra");
    reopen(ROOMY);

    assertThat(grown).isGreaterThan(1000L * ROWS);
    assertThat(disk.get("qcc.pages").length - before).isLessThan(grown / 4);
  }

  @Test
  void anEntryOfTheLogOnAReplacedTableFailsAlone() {
    Table old = store.table("t");
    run("alter table t drop constraint t_pkey, drop wide, drop code, drop rank");

    try (OrderedLog log = store.ordered(1)) {
      assertThatThrownBy(log.submit(0, Rows.writing(old, 1), txn -> {})::join)
          .hasMessageContaining("another key");
    }
    assertThat(store.stats().health()).isEqualTo(StoreStats.Health.GOOD);
  }

  @Test
  void theCacheLetsGoOfWhatIsDroppedOrRolledBack() throws IOException {
    reopen(ROOMY);
    run("select count(*) from t where code > id and rank >= 0");
    long before = store.stats().cacheBytes();

    run("alter table t add extra int default 1");
    run("update t set extra = code");
    run("alter table t add constraint once unique (extra)");
    assertThat(store.stats().cacheBytes()).isGreaterThan(before + 8L * ROWS);
    assertThatThrownBy(() -> run("alter table t add same int default 1 unique"))
        .isInstanceOf(DuplicateKeyException.class);
    run("alter table t drop extra");

    Eventually.until("the pages are released", () -> store.stats().cacheBytes() < before + ROWS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "drop wide",
        "alter rank type decimal(9, 2), alter code type numeric",
        "alter id type numeric"
      })
  void indexesAndUniqueValuesHoldAfterwards(String actions) throws IOException {
    String lowest = "select cast(id as int) from t where rank between 1 and 40 order by rank";
    List<List<Object>> expected = run(lowest);

    run("alter table t " + actions);
    // This reuses whatever pages the migration has freed.
    run("create table filler as select n * 1000003 as n, lpad(n || '', 99, 'y') as s from numbers");
    reopen(CRAMPED);

    assertThat(run("explain " + lowest).toString()).contains("by_rank");
    assertThat(run(lowest)).hasSize(40).isEqualTo(expected);
    assertThatThrownBy(() -> run("insert into t (id, code) values (-1, 7919 * 1000003)"))
        .isInstanceOf(DuplicateKeyException.class)
        .hasMessageContaining("t_code_key");
    assertThat(run("delete from t where id % 100 = 0")).hasToString("[[50]]");
  }

  @Test
  void anOrderStaysForAsLongAsAnIndexOrAConstraintNeedsIt() {
    String query = "explain select id from t where code = 0";
    run("create index by_code on t (code)");
    run("alter table t drop constraint t_code_key");
    assertThat(run(query).toString()).contains("by_code");

    run("alter table t add constraint again unique (code)");
    run("drop index by_code");
    assertThat(run(query).toString()).contains("again");

    run("alter table t drop constraint again");
    assertThat(run(query).toString()).containsIgnoringCase("scan");
  }

  private void reopen(SimulatedStore settings) throws IOException {
    store.close();
    store = settings.open(disk);
  }

  private List<List<Object>> run(String sql) {
    return store.execute(sql).toList();
  }
}
