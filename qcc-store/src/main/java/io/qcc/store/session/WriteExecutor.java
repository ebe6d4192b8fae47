package io.qcc.store.session;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sql.bind.StoredDefinition;
import io.qcc.store.table.Layout;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TableFork;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a statement's changes in its transaction, and gives the rows of its result. It reads
 * the tables as they were before the statement, and writes to forks, so it never meets its own
 * rows.
 */
final class WriteExecutor implements WritePlan.Visitor<Changed> {
  private final StoreTransaction txn;
  private final BoundCatalog bound;
  private final ParameterValues values;
  private final QueryBudget budget;

  /** It is asked for only where rows are read, since taking a snapshot pauses all commits. */
  private final Supplier<ReadExecutor> reader;

  /** The rows of the statement's one query, or null if they are to be read. */
  private final @Nullable Iterator<@Nullable Object[]> givenRows;

  /** Takes the name of each index and view whose built form the statement makes useless. */
  private final Consumer<String> onDrop;

  WriteExecutor(
      StoreTransaction txn,
      BoundCatalog bound,
      ParameterValues values,
      QueryBudget budget,
      Supplier<ReadExecutor> reader,
      @Nullable Iterator<@Nullable Object[]> givenRows,
      Consumer<String> onDrop) {
    this.givenRows = givenRows;
    this.onDrop = onDrop;
    this.txn = txn;
    this.bound = bound;
    this.values = values;
    this.budget = budget;
    this.reader = reader;
  }

  @Override
  public Changed visit(WritePlan.InsertValues insert) {
    Evaluator evaluator = new Evaluator(budget);
    Iterator<@Nullable Object[]> rows =
        insert.rows().stream()
            .map(row -> evaluator.evaluateAll(values.substitute(row), new Object[0]))
            .iterator();
    return Changed.counted(insertAll(insert, insert.into(), rows, 0));
  }

  @Override
  public Changed visit(WritePlan.InsertSelect insert) {
    return Changed.counted(insertAll(insert, insert.into(), rowsOf(insert.query()), 0));
  }

  @Override
  public Changed visit(WritePlan.Update update) {
    TableFork fork = forkOf(update);
    QueryPlan query = update.query();
    if (update.movesRows()) {
      // All rows leave before any comes back, so that keys may change places.
      deleteAll(
          fork,
          QueryPlan.selecting(query.outputs().subList(0, 1), query.sources(), query.filters()));
      return Changed.counted(insertAll(update, update.into(), rowsOf(query), 1));
    }
    int[] columns = update.into().stream().mapToInt(Integer::intValue).toArray();
    RowFiller filler = new RowFiller(fork.layout(), update.into());
    long count = 0;
    for (Iterator<@Nullable Object[]> rows = rowsOf(query); rows.hasNext(); count++) {
      @Nullable Object[] row = rows.next();
      filler.fill(row, 1);
      fork.update(rowIdIn(row), columns, filler.row);
    }
    fork.checkUpdatedValues(budget::check);
    return Changed.counted(count);
  }

  @Override
  public Changed visit(WritePlan.Delete delete) {
    return Changed.counted(deleteAll(forkOf(delete), delete.query()));
  }

  @Override
  public Changed visit(WritePlan.CreateTable create) {
    if (!create.ifNotExists() || !bound.catalog.tables.containsKey(create.target())) {
      txn.createTable(new Layout(create.schema()));
    }
    return Changed.SCHEMA;
  }

  @Override
  public Changed visit(WritePlan.CreateTableAs as) {
    visit(as.create());
    if (!as.withData() || bound.catalog.tables.containsKey(as.target())) {
      return Changed.counted(0);
    }
    BoundCatalog withTable = bound.forVersion(txn.catalog());
    return new WriteExecutor(txn, withTable, values, budget, reader, givenRows, onDrop)
        .visit(as.insert());
  }

  @Override
  public Changed visit(WritePlan.AlterTable alter) {
    new Migrator(txn, bound, values, budget).run(alter);
    if (!alter.tables().isEmpty()) {
      bound.definitionsOn(alter.target()).forEach(built -> onDrop.accept(built.name));
    }
    return Changed.SCHEMA;
  }

  @Override
  public Changed visit(WritePlan.CreateDefinition create) {
    if (create.view() != null) {
      reader.get().checkView(create.view());
    }
    if (!create.ifNotExists() || !bound.catalog.definitions.containsKey(create.target())) {
      txn.addDefinition(create.target(), create.sql());
      IndexDefinition index = create.index();
      if (index != null) {
        txn.fork(bound.catalog.table(create.reads().iterator().next()).handle())
            .addOrder(index.order(), budget::check);
      }
    }
    return Changed.SCHEMA;
  }

  @Override
  public Changed visit(WritePlan.ChangeViews change) {
    for (String name : change.definitions().keySet()) {
      String old = bound.catalog.definitions.get(name);
      if (old != null) {
        dropDefinition(name, old);
      }
    }
    change
        .definitions()
        .forEach((name, sql) -> sql.ifPresent(text -> txn.addDefinition(name, text)));
    return Changed.SCHEMA;
  }

  @Override
  public Changed visit(WritePlan.DropTable drop) {
    if (!drop.ifExists() || bound.catalog.tables.containsKey(drop.target())) {
      if (drop.cascade().isEmpty()) {
        bound.requireNoPlainViewOver(bound.catalog.table(drop.target()).name());
      }
      drop.cascade().forEach(plan -> plan.accept(this));
      txn.dropTable(bound.catalog.table(drop.target()).handle());
      for (StoredDefinition dependent : bound.definitionsOn(drop.target())) {
        dropDefinition(dependent.name, dependent.sql);
      }
    }
    return Changed.SCHEMA;
  }

  @Override
  public Changed visit(WritePlan.DropDefinition drop) {
    if (drop.sql() != null) {
      dropDefinition(drop.target(), drop.sql());
      drop.reads().forEach(table -> IndexOrders.align(txn, bound, table, budget));
    }
    return Changed.SCHEMA;
  }

  private void dropDefinition(String name, String sql) {
    txn.dropDefinition(name, sql);
    onDrop.accept(name);
  }

  private TableFork forkOf(WritePlan plan) {
    return txn.fork(bound.catalog.table(plan.target()).handle());
  }

  private Iterator<@Nullable Object[]> rowsOf(QueryPlan query) {
    return givenRows != null ? givenRows : reader.get().visit(query);
  }

  /** Each row has its values for the columns from index {@code first} on. */
  private long insertAll(
      WritePlan plan, List<Integer> columns, Iterator<@Nullable Object[]> rows, int first) {
    TableFork fork = forkOf(plan);
    RowFiller filler = RowFiller.ofNewRows(bound.catalog.table(plan.target()), columns, values);
    long count = 0;
    for (; rows.hasNext(); count++) {
      budget.check();
      if (filler.fill(rows.next(), first)) {
        filler.row.cells[fork.layout().keyColumns[0]] = fork.generateKey();
      }
      fork.insert(filler.row);
    }
    return count;
  }

  private long deleteAll(TableFork fork, QueryPlan rowIds) {
    long count = 0;
    for (Iterator<@Nullable Object[]> rows = rowsOf(rowIds); rows.hasNext(); count++) {
      fork.delete(rowIdIn(rows.next()));
    }
    return count;
  }

  private static int rowIdIn(@Nullable Object[] row) {
    return ((Long) Objects.requireNonNull(row[0])).intValue();
  }
}
