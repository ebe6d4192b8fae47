package io.qcc.store.session;

import io.qcc.engine.jvm.Headroom;
import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableHandle;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.load.Retyper;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.bind.Binder;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sql.bind.BoundRules;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowRules;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TransactionRunner;
import io.qcc.store.view.Views;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The statements of one store, and what is kept between them. Thread-safe. */
public final class Session {
  private static volatile boolean warm;

  final Database database;
  final TransactionRunner runner;
  private final QueriesInBodies inBodies;
  private final ShortQueries shortQueries;
  private final PlanCache plans = new PlanCache();

  private final Views views = new Views();
  final WholeTableWrites wholeTables;

  /** The newest version that has been asked for. A lost race only costs binding something again. */
  private volatile BoundCatalog newest;

  public Session(Database database, TransactionRunner runner, boolean strict) {
    this.database = database;
    this.runner = runner;
    this.inBodies = new QueriesInBodies(runner, strict);
    this.shortQueries = new ShortQueries(database);
    this.wholeTables = new WholeTableWrites(database, runner, this::bound, views);
    this.newest = new BoundCatalog(database.catalog());
    database.compileRulesWith(this::compileRules);
  }

  /** Loads the parser and the functions, so that no statement's time-out has to count that. */
  public static void warmUp() {
    if (!warm) {
      StackGuard.run(
          () -> {
            Parser.parse("select a, count(*) from t where a = 1", QueryBudget.unlimited());
            FunctionRegistry.call("abs", Typing.constant(1));
          });
      warm = true;
    }
  }

  /** Runs a query on the committed state, and any other statement as one transaction. */
  public Answer execute(String sql, List<@Nullable Object> parameters, QueryBudget budget) {
    return execute(new Call(sql, parameters, budget, null));
  }

  /** Does the same for a caller who may want keys. */
  public Answer execute(Call call) {
    database.requireOpen();
    String sql = call.sql();
    QueryBudget budget = call.budget();
    Request request = prepare(call);
    BoundCatalog bound = bound(database.catalog());
    StatementPlan plan = request.planIn(bound);
    if (plan instanceof WritePlan.RowChange change) {
      return new LoneChange(this, request, change, bound).run();
    } else if (plan instanceof WritePlan) {
      return wholeTables.run(request);
    }
    checkSnapshotRead(sql);
    if (plan instanceof ReadPlan.ExplainChange) {
      return Answer.ofLines(
          plan.columns(), new ChangeExplanation(this, request.explained(), bound).lines(), null);
    } else if (plan instanceof QueryPlan query) {
      inBodies.checkOnStore(sql, query);
      List<@Nullable Object[]> rows =
          shortQueries.onLiveTables(request, query, bound, runner.running() != null);
      if (rows != null) {
        return new Answer(query.columns(), rows.iterator(), null);
      }
    }
    return read(request, budget.untimed(() -> database.durable(pinTablesOf(request))), null);
  }

  /** Whether {@link #execute(Call)} would only read. The statement is bound, and is not run. */
  public boolean onlyReads(Call call) {
    database.requireOpen();
    return prepare(call).planIn(bound(database.catalog())) instanceof ReadPlan;
  }

  /** Runs queries and changes of rows as one transaction. */
  public List<Answer> executeAll(List<Call> calls) {
    database.requireOpen();
    runner.refuseNesting();
    List<Request> requests = new ArrayList<>(calls.size());
    for (Call call : calls) {
      Request request = prepare(call);
      StatementPlan plan = request.planIn(bound(database.catalog()));
      if (plan instanceof WritePlan.RowChange) {
        database.requireWritable();
      } else if (!(plan instanceof QueryPlan)) {
        throw Obstacle.INSIDE_TRANSACTION.of(
            "Only SELECT, INSERT, UPDATE and DELETE can run together as one transaction: run this"
                + " statement by itself");
      }
      requests.add(request);
    }
    return requests.isEmpty()
        ? List.of()
        : new Batch(this, requests, StatementStep.Role.IN_BATCH).commit(true);
  }

  /** Runs a query on a snapshot of all tables, which the caller keeps open during the call. */
  public Answer query(
      String sql,
      List<@Nullable Object> parameters,
      QueryBudget budget,
      PinnedSnapshot snapshot,
      BoundCatalog catalog) {
    Request request = prepare(sql, ParameterValues.of(parameters), budget);
    StatementPlan plan = request.planIn(catalog);
    if (plan instanceof WritePlan) {
      throw Refusal.READ_ONLY_SNAPSHOT.of(
          "A snapshot cannot be changed: run the statement on the store");
    }
    List<@Nullable Object[]> rows =
        plan instanceof QueryPlan query
            ? shortQueries.onSnapshot(request, query, catalog, snapshot)
            : null;
    return rows != null
        ? new Answer(plan.columns(), rows.iterator(), null)
        : read(request, snapshot.retain(), catalog);
  }

  /** Warns, or throws, if this thread's body must not read a snapshot. */
  public void checkSnapshotRead(String what) {
    database.logGate.refuseProcedure();
    inBodies.checkOnSnapshot(what);
  }

  /** Returns a version of the catalog, with what has been bound in it so far. */
  public BoundCatalog bound(Catalog catalog) {
    BoundCatalog known = newest;
    BoundCatalog wanted = known.forVersion(catalog);
    if (catalog.version > known.catalog.version) {
      newest = wanted;
    }
    return wanted;
  }

  public void createTable(Schema schema) {
    wholeTables.changeSchema(catalog -> new WritePlan.CreateTable(schema, false));
  }

  /** Drops a table with its indexes and views. */
  public void dropTable(String name) {
    wholeTables.changeSchema(catalog -> new WritePlan.DropTable(name, false, List.of()));
  }

  /** The table is found by its handle, since it may be renamed during the wait. */
  public void addColumn(TableHandle table, Schema.Field column) {
    wholeTables.changeSchema(
        catalog ->
            StackGuard.get(
                () ->
                    Binder.addColumn(table.descriptorIn(catalog).name(), column, bound(catalog))));
  }

  /** Does what a load's {@link Retyper} promises. */
  public void retype(
      String table,
      Map<String, Type> types,
      Consumer<Catalog> check,
      Consumer<StoreTransaction> before,
      Consumer<StoreTransaction> after) {
    wholeTables.changeSchema(
        catalog -> {
          check.accept(catalog);
          return StackGuard.get(() -> Binder.retype(table, types, bound(catalog)));
        },
        before,
        after);
  }

  /** A full stack is thrown as it is, since an ordered log must not take it for an outcome. */
  private RowRules compileRules(Layout layout) {
    Headroom.require(Headroom.OPERATION_KILOBYTES);
    return new BoundRules(layout, newest);
  }

  /**
   * Prepares a statement of a log. Parsing and binding have no limit, since a cache may spare them.
   */
  Request prepareLogged(String sql, @Nullable WantedKeys keys, ParameterValues values) {
    return StackGuard.get(() -> new Request(sql, keys, values, QueryBudget.unlimited(), plans));
  }

  Request prepare(String sql, ParameterValues values, QueryBudget budget) {
    return StackGuard.get(() -> new Request(sql, null, values, budget, plans));
  }

  Request prepare(Call call) {
    ParameterValues values = ParameterValues.of(call.parameters());
    return StackGuard.get(() -> new Request(call.sql(), call.keys(), values, call.budget(), plans));
  }

  /** Returns all rows of a query on tables that the calling body holds, and has not changed. */
  List<@Nullable Object[]> scan(
      QueryPlan query, Request request, QueryBudget budget, BoundCatalog bound) {
    try (PinnedSnapshot snapshot = database.pin(query.reads())) {
      database.health.check();
      return request.keep(
          new ReadExecutor(database, snapshot, bound, request.values, budget, views).visit(query));
    }
  }

  /** Returns the rows of a query in a snapshot, which must stay open while they are read. */
  Iterator<@Nullable Object[]> rowsIn(PinnedSnapshot snapshot, QueryPlan query, Request request) {
    return executorOf(request, snapshot, bound(snapshot.catalog)).visit(query);
  }

  /** Returns what EXPLAIN says of the query that gives a change its rows, if it has one. */
  List<String> explainQueryOf(Request change) {
    try (PinnedSnapshot snapshot = pinTablesOf(change)) {
      BoundCatalog bound = bound(snapshot.catalog);
      QueryPlan query = change.planIn(bound).query();
      if (query == null) {
        return List.of();
      }
      List<String> lookups =
          shortQueries.explain(change, new ReadPlan.Explain(query, false), bound, snapshot);
      return lookups != null
          ? lookups
          : StackGuard.get(() -> executorOf(change, snapshot, bound).explain(query));
    }
  }

  /** Starts over only if the catalog has changed in such a way that the query needs more tables. */
  private PinnedSnapshot pinTablesOf(Request request) {
    while (true) {
      Catalog catalog = database.catalog();
      Set<String> tables = tablesToPin(request, catalog);
      PinnedSnapshot snapshot = database.pinToRead(tables, request.budget::check);
      boolean suffices = false;
      try {
        suffices =
            snapshot.catalog == catalog
                || tables.containsAll(tablesToPin(request, snapshot.catalog));
      } finally {
        if (!suffices) {
          snapshot.close();
        }
      }
      if (suffices) {
        return snapshot;
      }
    }
  }

  /**
   * A view may serve a query that joins fewer tables, but it needs all its own to be kept current.
   */
  private Set<String> tablesToPin(Request request, Catalog version) {
    BoundCatalog catalog = bound(version);
    QueryPlan query = request.planIn(catalog).query();
    Set<String> read = query == null ? Set.of() : query.reads();
    if (query == null || !query.aggregates()) {
      return read;
    }
    Set<String> tables = new HashSet<>(read);
    for (String table : read) {
      StackGuard.get(() -> catalog.viewsOn(table))
          .forEach(view -> tables.addAll(view.query().reads()));
    }
    return tables;
  }

  /** Takes over the snapshot. The caller passes the snapshot's bound catalog if it keeps one. */
  private Answer read(Request request, PinnedSnapshot snapshot, @Nullable BoundCatalog known) {
    try {
      BoundCatalog bound = known != null ? known : bound(snapshot.catalog);
      ReadPlan plan = (ReadPlan) request.planToRunIn(bound);
      List<String> lookups =
          plan instanceof ReadPlan.Explain explain
              ? shortQueries.explain(request, explain, bound, snapshot)
              : null;
      if (lookups != null) {
        return Answer.ofLines(plan.columns(), lookups, snapshot);
      }
      ReadExecutor executor = executorOf(request, snapshot, bound);
      return new Answer(
          plan.columns(), StackGuard.rows(StackGuard.get(() -> plan.accept(executor))), snapshot);
    } catch (RuntimeException | Error e) {
      snapshot.close();
      throw e;
    }
  }

  private ReadExecutor executorOf(Request request, PinnedSnapshot snapshot, BoundCatalog bound) {
    return new ReadExecutor(database, snapshot, bound, request.values, request.budget, views);
  }
}
