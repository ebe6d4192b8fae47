package io.qcc.store.txn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.qcc.store.SimulatedDisk;
import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.Recovery;
import io.qcc.store.core.Settings;
import io.qcc.store.core.TableHandle;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.session.Answer;
import io.qcc.store.session.Session;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.testing.Actors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One write set holds copies of rows, forks of several tables, and edits of the catalog. */
class WriteSetTest {
  private static final String BEFORE = "shop [1] sale [10] note []";

  private SimulatedDisk disk = new SimulatedDisk();
  private Database database;
  private TransactionRunner runner;
  private Session session;

  @BeforeEach
  void fill() throws IOException {
    open(disk);
    rows("create table shop (id int primary key, text varchar)");
    rows("create table sale (id int primary key, shop int references shop)");
    rows("create table note (id int primary key, sale int references sale)");
    rows("insert into shop (id) values (1)");
    rows("insert into sale values (10, 1)");
  }

  @AfterEach
  void close() {
    catchThrowable(database::close); // A test may have failed the store on purpose.
  }

  @Test
  void rowsAndForksAreCommittedTogetherOrNotAtAll() throws IOException {
    sweep(() -> mixed(2, 20, () -> {}), "shop [1, 2] sale [10, 20] note [5]");
  }

  @Test
  void soAreForksThatOutgrowTheLogAndANewTable() throws IOException {
    sweep(
        () ->
            runner.runOnTables(
                catalog -> Set.of("shop", "sale", "extra"),
                txn -> {
                  insertLongRows(txn.fork(handle("shop")));
                  insert(txn.fork(handle("sale")), 20, 6);
                  Schema extra =
                      Schema.fact("extra")
                          .column("sale", Type.INTEGER)
                          .enforcedReference("sale", "sale");
                  insert(txn.createTable(new Layout(extra)), 20);
                }),
        "extra [20] shop [1, 2, 3, 4, 5, 6] sale [10, 20] note []");
  }

  @Test
  void aFailureRollsAllOfItBackAndLeavesNoPin() {
    Runnable fail =
        () -> {
          throw new UnsupportedOperationException();
        };
    assertThatThrownBy(() -> mixed(2, 20, fail)).isInstanceOf(UnsupportedOperationException.class);

    assertThat(contents()).isEqualTo(BEFORE);
    assertThat(database.pager.openPins()).isZero();
    mixed(2, 20, () -> {});
    assertThat(contents()).isEqualTo("shop [1, 2] sale [10, 20] note [5]");
  }

  @ParameterizedTest
  @CsvSource({"3, 20, sale_shop_fkey", "2, 21, note_sale_fkey"})
  void referencesAreCheckedAcrossRowsAndForks(long shop, long sale, String broken) {
    assertThatThrownBy(() -> mixed(shop, sale, () -> {}))
        .isInstanceOfSatisfying(
            ForeignKeyException.class, e -> assertThat(e.constraint()).contains(broken));
    assertThat(contents()).isEqualTo(BEFORE);
  }

  @Test
  void aForkMayDeleteAParentOnlyTogetherWithItsChildRows() {
    Declaration declared = new Declaration();
    declared.addWhole(handle("shop"));
    declared.addRow(handle("sale"), 10, true);
    RowBody<RuntimeException> deleteShop =
        rows -> rows.transaction().fork(handle("shop")).delete(0);

    assertThatThrownBy(() -> runner.run(declared, deleteShop))
        .isInstanceOf(ForeignKeyException.class);
    runner.run(
        declared,
        rows -> {
          deleteShop.run(rows);
          rows.delete(rows.slotOf(handle("sale"), 10));
        });
    assertThat(contents()).isEqualTo("shop [] sale [] note []");
  }

  @Test
  void rowsBesideAForkThatOutgrowsTheLogAreRefused() {
    Declaration declared = new Declaration();
    declared.addWhole(handle("shop"));
    declared.addRow(handle("note"), 5, true);
    assertThatThrownBy(
            () ->
                runner.run(
                    declared,
                    rows -> {
                      insertLongRows(rows.transaction().fork(handle("shop")));
                      rows.insert(rows.slotOf(handle("note"), 5));
                    }))
        .hasMessageContaining("split it");
    assertThat(contents()).isEqualTo(BEFORE);
  }

  @Test
  void aTableCannotBeChangedBothWays() {
    Declaration declared = new Declaration();
    declared.addWhole(handle("shop"));
    assertThatThrownBy(
            () ->
                runner.run(
                    declared,
                    rows -> {
                      rows.insert(rows.slotOf(handle("shop"), 2));
                      insert(rows.transaction().fork(handle("shop")), 3);
                    }))
        .hasMessageContaining("both in copies");
    assertThat(contents()).isEqualTo(BEFORE);
  }

  @Test
  void aStatementSeesOneVersionOfTheCatalog() {
    runner.runOnTables(
        catalog -> Set.of("shop"),
        txn -> {
          Catalog seen = txn.catalog();
          new Actors().run("other", () -> rows("create table other (a int)")).join();
          assertThat(txn.catalog()).isSameAs(seen);
          txn.addDefinition("i", "create index i on shop (text)");
        });
    assertThat(rows("show tables")).contains("other", "i");
  }

  @Test
  void onlyATableThatIsHeldWholeCanBeForked() {
    assertThatThrownBy(
            () -> runner.runOnTables(catalog -> Set.of("shop"), txn -> txn.fork(handle("sale"))))
        .isInstanceOf(UndeclaredAccessException.class);
  }

  /**
   * Adds shop 2 and sale 20 in forks, and note 5 as a row. The arguments are what they refer to.
   */
  private void mixed(long shopOfSale, long saleOfNote, Runnable last) {
    Declaration declared = new Declaration();
    declared.addWhole(handle("shop"));
    declared.addWhole(handle("sale"));
    declared.addRow(handle("note"), 5, true);
    runner.run(
        declared,
        rows -> {
          rows.setCell(rows.insert(rows.slotOf(handle("note"), 5)), 1, saleOfNote);
          insert(rows.transaction().fork(handle("sale")), 20, shopOfSale);
          insert(rows.transaction().fork(handle("shop")), 2);
          last.run();
        });
  }

  /** Cuts the power at each operation of the disk in turn, until the transaction gets through. */
  private void sweep(Runnable transaction, String after) throws IOException {
    SimulatedDisk start = disk.copy();
    Set<String> outcomes = new HashSet<>();
    boolean acknowledged = false;
    for (int nth = 0; !acknowledged; nth++) {
      close();
      open(start.copy());
      disk.failAt(nth, true);
      acknowledged = catchThrowable(transaction::run) == null;
      assertThat(acknowledged || disk.hasFailed()).isTrue();
      SimulatedDisk survived = disk.afterPowerLoss(new Random(nth));
      close();
      open(survived);
      assertThat(contents()).as("at %d", nth).isIn(acknowledged ? after : BEFORE, after);
      outcomes.add(contents());
    }
    assertThat(outcomes).containsExactlyInAnyOrder(BEFORE, after);
  }

  private void open(SimulatedDisk next) throws IOException {
    disk = next;
    database = Recovery.open(disk, Settings.defaults());
    runner = new TransactionRunner(database);
    session = new Session(database, runner, true);
  }

  private static void insertLongRows(TableFork shops) {
    for (int id = 2; id <= 6; id++) {
      insert(shops, id, "x".repeat(TableFork.MAX_LOGGED_BYTES / 4));
    }
  }

  private static void insert(TableFork fork, Object... values) {
    RowBuffer row = new RowBuffer(fork.layout());
    IntStream.range(0, values.length).forEach(column -> row.set(column, values[column]));
    fork.insert(row);
  }

  private TableHandle handle(String table) {
    return database.catalog().table(table).handle();
  }

  private String contents() {
    return Stream.of("extra", "shop", "sale", "note")
        .filter(database.catalog().tables::containsKey)
        .map(table -> table + " " + rows("select * from " + table + " order by 1"))
        .collect(Collectors.joining(" "));
  }

  /** Returns the first value of each row. */
  private List<Object> rows(String sql) {
    Answer answer = session.execute(sql, List.of(), QueryBudget.unlimited());
    try (PinnedSnapshot snapshot = answer.snapshot()) {
      List<Object> values = new ArrayList<>();
      answer.rows().forEachRemaining(row -> values.add(row[0]));
      return values;
    }
  }
}
