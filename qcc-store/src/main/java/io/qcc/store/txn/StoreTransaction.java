package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableHandle;
import io.qcc.store.metrics.StripedCounter;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.TableVersion;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One transaction on a store: its declaration, its write set, and where it stands. Confined to one
 * thread, which reuses it so that a small transaction allocates next to nothing.
 *
 * <pre>
 * from      to        when
 * IDLE      QUEUED    it begins. It may run its body ahead of its turn, but cannot commit
 * QUEUED    IN_TURN   the scheduler has given it its keys
 * IN_TURN   ENDED     it has committed or rolled back, and is about to release its keys
 * any       IDLE      the call that ran it returns
 * </pre>
 */
public final class StoreTransaction {
  // These are no enum, because storing a reference in a reused object pays the collector's barrier.
  static final int IDLE = 0;
  static final int QUEUED = 1;
  static final int IN_TURN = 2;
  static final int ENDED = 3;

  /** The runner assigns IDLE itself, since after a stack overflow there may be no room to call. */
  int state = IDLE;

  private final Database database;
  private final WriteSet writes = new WriteSet();
  private final Committer committer;

  /** It is reused for the claims of statements. */
  final Declaration ownDeclaration = new Declaration();

  private Declaration declared = ownDeclaration;
  private boolean ordered;
  @Nullable LocalDateTime logTime;

  /** Whether the present turn has been counted, as a commit or as a rollback. */
  private boolean counted;

  /**
   * The version that a statement was bound in, that has its edits, or that fits the copies ahead of
   * the turn. Null if none applies.
   */
  private @Nullable Catalog ownCatalog;

  /** The whole tables as they were before the transaction, once anything has needed them. */
  private @Nullable PinnedSnapshot snapshot;

  /**
   * What must be durable before the caller is told of the outcome. It is set when the turn ends.
   */
  private Latch flush = Latch.SUCCEEDED;

  private boolean owesWait;

  StoreTransaction(Database database) {
    this.database = database;
    this.committer = new Committer(database, writes);
  }

  public Declaration declaration() {
    return declared;
  }

  /** Returns the time in UTC that its log has given it, or null. */
  public @Nullable LocalDateTime logTime() {
    return ordered ? logTime : null;
  }

  /** Whether it is an entry of the ordered log. */
  public boolean isOrdered() {
    return ordered;
  }

  /**
   * Returns the catalog as it sees it. Others may publish newer versions, but none that changes a
   * table that this transaction has declared.
   */
  public Catalog catalog() {
    return ownCatalog != null ? ownCatalog : database.catalog();
  }

  /**
   * Returns the tables that it holds whole, to read or to write, without its own changes. The
   * snapshot is closed when the turn ends, so the caller must not close it.
   */
  public PinnedSnapshot snapshot() {
    assert state == IN_TURN;
    if (snapshot == null) {
      List<String> names = new ArrayList<>();
      for (int number = 0; number < declared.tableCount(); number++) {
        if (declared.holdsAllRows(declared.table(number))) {
          names.add(declared.table(number).name);
        }
      }
      snapshot = database.pin(names);
    }
    database.health.check();
    return snapshot;
  }

  /** Returns its fork of a table that it holds whole, which is made at the first call. */
  public TableFork fork(TableHandle table) {
    TableFork fork = writes.forkOf(table);
    return fork != null ? fork : newFork(table, baseOf(table));
  }

  /**
   * Makes a table, and returns it empty. Its name and the tables that it refers to must be held.
   */
  public TableFork createTable(Layout layout) {
    TableVersion empty = TableVersion.empty(database.newTableId(), layout, database.pager);
    LiveTable state = LiveTable.fork(empty, 0, null, database.pager);
    TableHandle table = new TableHandle(database, state);
    editCatalog(catalog -> catalog.withNewTable(table));
    return register(table, empty, state);
  }

  /**
   * Gives its next layout to a table that it holds whole, and has not changed. The tables that this
   * refers to must be held too, and so must a new name.
   */
  public TableMigration migrate(TableHandle table, Layout next) {
    TableVersion before = baseOf(table);
    TableVersion reshaped = before.reshaped(next, database.pager);
    editCatalog(catalog -> catalog.withLayout(table, next));
    TableFork fork = newFork(table, reshaped);
    fork.table.supersede(before.pagesNotIn(reshaped));
    return new TableMigration(before, fork);
  }

  /**
   * Drops a table that it has not changed. That, and the tables that it refers to, must be held.
   */
  public void dropTable(TableHandle table) {
    assert declared.holdsWhole(table);
    editCatalog(catalog -> catalog.withoutTable(table));
    writes.tables().dropTable(table);
  }

  /** Adds an index or a view. Its name and its tables must be held. */
  public void addDefinition(String name, String sql) {
    editCatalog(catalog -> catalog.withDefinition(name, sql));
  }

  /** Drops an index or a view. Its name or one of its tables must be held. */
  public void dropDefinition(String name, String sql) {
    editCatalog(catalog -> catalog.withoutDefinition(name, sql));
  }

  /** Counts this turn as neither a commit nor a rollback, and returns what the body then throws. */
  public Withdrawal withdraw() {
    counted = true;
    return new Withdrawal();
  }

  /**
   * Has it commit while no other transaction does, and withdraw instead unless a test passes just
   * then. The test runs inside a guard, and holds up every commit.
   */
  public void commitAloneIf(BooleanSupplier test) {
    writes.lastCheck =
        () -> {
          if (!test.getAsBoolean()) {
            throw withdraw();
          }
        };
  }

  void begin(Declaration declaration, boolean isOrdered) {
    assert state == IDLE;
    rollBack(); // The last transaction's own rollback may have met the end of the stack.
    if (declared != declaration) { // Storing the same reference again would pay the barrier too.
      declared = declaration;
    }
    ordered = isOrdered;
    counted = false;
    state = QUEUED;
  }

  /**
   * Runs a body and commits, or rolls back if it throws. Call it with the keys held.
   *
   * @param body null to commit what the run ahead of the turn has written
   */
  <X extends Throwable> void takeTurn(@Nullable RowBody<X> body) throws X {
    try {
      startTurn();
      if (body != null) {
        loadRows();
        run(body);
      }
      checkConstraints();
      commit();
    } finally {
      endTurn();
    }
  }

  /** Does the same for work on whole tables, which sees the given version of the catalog. */
  <T> T takeTurnOnTables(Catalog catalog, Function<StoreTransaction, T> work) {
    try {
      ownCatalog = catalog;
      startTurn();
      T result = work.apply(this);
      checkConstraints();
      commit();
      return result;
    } finally {
      endTurn();
    }
  }

  /** Call once the keys are held. */
  void startTurn() {
    assert state == QUEUED;
    state = IN_TURN;
    database.checkTurn();
  }

  /** Forgets any earlier run, and copies the declared rows. */
  void loadRows() {
    writes.rows.load(declared, database.pager);
  }

  /**
   * Whether the copies, taken ahead of the turn, equal the stored rows once the commits that are
   * being applied have ended. It gives up on more rows than one guard should hold in memory. It
   * keeps the catalog of that moment, so that SQL ahead of the turn is bound to fit the copies.
   *
   * <p>A row may have many accumulators at once. Half of one commit could undo another, and so make
   * a torn copy look right. The latches keep them out of the comparison.
   */
  boolean copiesAreCurrent() {
    RowCopies copies = writes.rows.copies;
    if (copies.size() > 4 * copies.slotsPerGuard(database.pager)) {
      return false;
    }
    database.pager.awaitWriters();
    // A migration replaces its tables and then the catalog, in one guard. One that the copies show
    // is therefore in this version, and one that only this version shows fails the comparison.
    ownCatalog = database.catalog();
    long latches = Accumulations.latchesOfReadable(declared, copies);
    return database.pager.reading(
        () -> database.latches.testHolding(latches, () -> copies.matchStored(declared)));
  }

  /** Goes back to the newest catalog, after a run ahead of the turn. */
  void forgetCatalog() {
    ownCatalog = null;
  }

  /** Whether what a run ahead of the turn has accumulated can be committed. Call it in the turn. */
  boolean findsAccumulatedRows() {
    return Accumulations.findAgain(declared, writes.rows.copies, database.pager);
  }

  /** Runs a body on the copies. */
  <X extends Throwable> void run(RowBody<X> body) throws X {
    assert database.pager.isOutsideGuards() : "A body that waits would hold up every snapshot";
    new RowAccess(this, writes.rows, state == QUEUED).run(body);
  }

  void checkConstraints() {
    assert state == IN_TURN;
    if (changesAnyTableTwice()) {
      throw new IllegalStateException("A table was changed both in copies of rows and in a fork");
    }
    RowChecker.checkChanged(database, writes.rows);
    if (writes.changesTables()) {
      for (TableFork fork : writes.forks()) {
        fork.catchUp();
        fork.checkUpdatedValues(() -> {});
      }
    }
    ForeignKeyChecker.check(database, this, writes);
  }

  void markApplied(WriteSet.@Nullable PositionRange positions) {
    writes.markApplied(positions);
  }

  /** Commits a write set whose constraints have been checked. */
  void commit() {
    RuntimeException violation = tryCommit();
    if (violation != null) {
      throw violation;
    }
  }

  /**
   * Does the same, but returns what a {@link Settlement} refuses it for. Otherwise that is null.
   */
  @Nullable RuntimeException tryCommit() {
    assert state == IN_TURN;
    RuntimeException violation = committer.tryCommit();
    countAs(violation == null ? database.commits : database.rollbacks);
    return violation;
  }

  /** Counts the turn's outcome, unless it has one already. */
  void countAs(StripedCounter outcome) {
    if (!counted) {
      counted = true;
      outcome.increment();
    }
  }

  /** Rolls back whatever was not committed. Even then, the outcome may rest on earlier commits. */
  private void endTurn() {
    Latch pending = database.pendingFlush();
    if (flush != pending) { // In memory it is always the same, so no commit pays the barrier.
      flush = pending;
    }
    owesWait = true;
    state = ENDED;
    rollBack();
    countAs(database.rollbacks);
  }

  /** Leaves the wait for the flush to somebody else. */
  void forgetFlush() {
    owesWait = false;
  }

  /** Waits, with the keys released, until all that the transaction saw or did is durable. */
  void awaitDurable() {
    if (owesWait) {
      owesWait = false;
      database.await(flush);
    }
  }

  /**
   * Discards the changes that are not committed. It can still commit what it changes afterwards.
   */
  void rollBack() {
    if (ownCatalog == null && snapshot == null) {
      writes.clear(database.health);
      return;
    }
    ownCatalog = null;
    PinnedSnapshot pinned = snapshot;
    snapshot = null;
    try (pinned) {
      writes.clear(database.health);
    }
  }

  private TableVersion baseOf(TableHandle table) {
    if (!declared.holdsWhole(table)) {
      throw Violations.undeclaredTable("the whole table ", table);
    }
    return snapshot().table(table.name);
  }

  private TableFork newFork(TableHandle table, TableVersion base) {
    assert writes.forkOf(table) == null;
    return register(
        table, base, LiveTable.fork(base, snapshot().generation(), table.state(), database.pager));
  }

  private TableFork register(TableHandle table, TableVersion base, LiveTable rows) {
    TableFork fork = new TableFork(table.descriptorIn(catalog()), base, rows);
    writes.tables().addFork(fork);
    return fork;
  }

  /** The edit is made at once too, so that it is refused here and not in the commit. */
  private void editCatalog(UnaryOperator<Catalog> edit) {
    assert state == IN_TURN;
    ownCatalog = edit.apply(catalog());
    writes.tables().editCatalog(edit);
  }

  private boolean changesAnyTableTwice() {
    return writes.changesTables()
        && !writes.rows.isEmpty()
        && writes.forks().stream()
            .anyMatch(
                fork -> writes.rows.changedSlotsOf(declared.numberOf(fork.handle)).length > 0);
  }
}
