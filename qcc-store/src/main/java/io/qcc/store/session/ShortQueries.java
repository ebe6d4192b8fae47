package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.ReadSet;
import io.qcc.store.core.ReadView;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.explain.LookupExplanation;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.lookup.Effort;
import io.qcc.store.lookup.LookupExecution;
import io.qcc.store.lookup.NestedExecution;
import io.qcc.store.lookup.StoredTable;
import io.qcc.store.lookup.TableReader;
import io.qcc.store.plan.LookupPlan;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.planner.NestedPlanner;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sync.Latch;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.TableState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Runs the queries that need few rows by looking those up. Each method returns null if the query is
 * of another kind, or turns out to be, and the caller then scans a snapshot. Thread-safe.
 */
final class ShortQueries {
  /** A shared undo log is lost whenever it is full, so one loss is no reason to give up. */
  private static final int MAX_TRIES = 3;

  private final Database database;

  /**
   * A way to run a query on live tables.
   *
   * @param run takes a reader for each table, and gives null if the rows are too many
   */
  private record Attempt(
      ReadSet reads, Function<List<TableReader>, @Nullable List<@Nullable Object[]>> run) {}

  ShortQueries(Database database) {
    this.database = database;
  }

  /** Runs a query on the live tables, with no snapshot. It returns once its rows are durable. */
  @Nullable List<@Nullable Object[]> onLiveTables(
      Request request, QueryPlan query, BoundCatalog bound, boolean inBody) {
    if (query.reads().isEmpty()) {
      return null;
    }
    boolean flat = query.footprint().flat();
    List<String> names = flat ? namesInFrom(query) : List.copyOf(query.reads());
    int count = names.size();
    TableDescriptor[] descriptors = new TableDescriptor[count];
    LiveTable[] tables = new LiveTable[count];
    for (int i = 0; i < count; i++) {
      descriptors[i] = bound.catalog.table(names.get(i));
      LiveTable table = descriptors[i].stateUnlessMigrated();
      if (table == null) {
        return null; // A migration has come since the catalog was read.
      }
      tables[i] = table;
    }
    if (isLeftToViews(request, query, bound, name -> tables[names.indexOf(name)])) {
      return null;
    }
    Attempt attempt =
        flat ? flatOn(request, query, tables) : nestedOn(request, query, names, tables);
    boolean usesViews = !query.footprint().views().isEmpty();
    for (int i = 0; i < MAX_TRIES && attempt != null; i++) {
      long used = request.budget.usedBytes();
      try {
        return inView(
            request, attempt, descriptors, tables, inBody, usesViews ? bound.catalog : null);
      } catch (ReadView.Lost lost) {
        request.budget.charge(used - request.budget.usedBytes());
      }
    }
    return null;
  }

  /** Runs a query on a snapshot that has its tables. */
  @Nullable List<@Nullable Object[]> onSnapshot(
      Request request, QueryPlan query, BoundCatalog bound, PinnedSnapshot snapshot) {
    if (isLeftToViews(request, query, bound, snapshot::table)) {
      return null;
    } else if (!query.footprint().flat()) {
      NestedPlanner planner =
          query.reads().isEmpty() ? null : selective(request, query, snapshot::table);
      return planner == null
          ? null
          : unlessTooLong(
              request,
              query,
              planner,
              name -> StoredTable.frozen(snapshot.table(name), snapshot.pager));
    }
    LookupPlan plan = planOn(snapshot, request, query);
    if (plan == null) {
      return null;
    }
    List<TableReader> readers = new ArrayList<>();
    for (QueryPlan.Source source : query.sources()) {
      readers.add(StoredTable.frozen(snapshot.table(source.relation().name()), snapshot.pager));
    }
    return unlessTooLong(request, plan, readers);
  }

  /**
   * Returns EXPLAIN's lines. Only a try can tell whether the rows are few, so it runs the query.
   */
  @Nullable List<String> explain(
      Request request, ReadPlan.Explain explain, BoundCatalog bound, PinnedSnapshot snapshot) {
    QueryPlan query = explain.query();
    Function<QueryPlan, LookupPlan> plans = plansOn(snapshot, request, query);
    if (plans == null || isLeftToViews(request, query, bound, snapshot::table)) {
      return null;
    }
    LookupExplanation loops =
        new LookupExplanation(query, plans, request.values, snapshot, bound::indexesOn);
    if (explain.analyze()) {
      long start = System.nanoTime();
      List<@Nullable Object[]> rows = onSnapshot(request, query, bound, snapshot);
      long nanos = System.nanoTime() - start;
      return rows == null ? null : StackGuard.get(() -> loops.lines(rows.size(), nanos));
    }
    boolean givesUp =
        request
            .budget
            .attempt(() -> onSnapshot(request, query, bound, snapshot) == null)
            .orElse(false);
    return givesUp ? null : StackGuard.get(loops::lines);
  }

  /** Returns what gives the plan of each block, or null unless the query should need few rows. */
  private @Nullable Function<QueryPlan, LookupPlan> plansOn(
      PinnedSnapshot snapshot, Request request, QueryPlan query) {
    if (query.footprint().flat()) {
      LookupPlan plan = planOn(snapshot, request, query);
      return plan == null ? null : block -> plan;
    }
    NestedPlanner planner =
        query.reads().isEmpty() ? null : selective(request, query, snapshot::table);
    return planner == null ? null : planner::planOf;
  }

  private @Nullable LookupPlan planOn(PinnedSnapshot snapshot, Request request, QueryPlan query) {
    if (!query.footprint().flat()) {
      return null;
    }
    List<@Nullable TableState> tables = new ArrayList<>();
    query.sources().forEach(each -> tables.add(snapshot.table(each.relation().name())));
    LookupPlan plan = request.lookups().best(query, tables);
    return plan.isSelectiveOn(tables) ? plan : null;
  }

  private @Nullable List<@Nullable Object[]> inView(
      Request request,
      Attempt attempt,
      TableDescriptor[] descriptors,
      LiveTable[] tables,
      boolean inBody,
      @Nullable Catalog ofViews) {
    ReadSet reads = attempt.reads;
    List<@Nullable Object[]> rows;
    Latch flush = Latch.SUCCEEDED;
    // A body may rely on a row that it holds, whose last writer is not durable yet.
    try (ReadView view = database.readViews.open(reads, inBody, request.budget::check)) {
      if (ofViews != null && ofViews != database.catalog()) {
        return null; // A view may have been replaced before these rows were written.
      }
      List<TableReader> readers = new ArrayList<>(tables.length);
      for (int i = 0; i < tables.length; i++) {
        if (descriptors[i].handle().stateUnlessDropped() != tables[i]) {
          return null;
        }
        readers.add(StoredTable.asOf(view, tables[i], database.pager));
      }
      database.await(Latch.SUCCEEDED); // This refuses a store that a commit has left torn.
      flush = view.flush;
      rows = attempt.run.apply(readers);
    } catch (InvalidRequestException | NumericOverflowException e) {
      awaitDurable(flush, request); // A row has caused it, and its message may show a value.
      throw e;
    }
    if (rows != null) {
      awaitDurable(flush, request);
    }
    return rows;
  }

  private void awaitDurable(Latch flush, Request request) {
    request.budget.untimed(
        () -> {
          database.await(flush);
          return true;
        });
  }

  private static @Nullable List<@Nullable Object[]> unlessTooLong(
      Request request, LookupPlan plan, List<TableReader> readers) {
    return Effort.unlessTooLong(
        request.budget,
        () ->
            StackGuard.get(
                () ->
                    new LookupExecution(plan, request.values, request.budget)
                        .bounded()
                        .run(readers)));
  }

  private static @Nullable List<@Nullable Object[]> unlessTooLong(
      Request request,
      QueryPlan query,
      NestedPlanner planner,
      Function<String, TableReader> readers) {
    NestedExecution execution =
        new NestedExecution(
            planner,
            (name, run, number, step, intent) -> readers.apply(name),
            request.values,
            request.budget);
    return StackGuard.<@Nullable List<@Nullable Object[]>>get(() -> execution.runUnlessLong(query));
  }

  private static @Nullable Attempt flatOn(Request request, QueryPlan query, LiveTable[] tables) {
    List<@Nullable TableState> states = Arrays.<@Nullable TableState>asList(tables);
    LookupPlan plan = request.lookups().best(query, states);
    if (!plan.isSelectiveOn(states)) {
      return null;
    }
    ReadSet reads = ReadSet.EMPTY;
    for (LookupPlan.Step step : plan.steps()) {
      reads = reads.with(tables[step.source()], step.columns());
    }
    return new Attempt(reads, readers -> unlessTooLong(request, plan, readers));
  }

  private static @Nullable Attempt nestedOn(
      Request request, QueryPlan query, List<String> names, LiveTable[] tables) {
    NestedPlanner planner = selective(request, query, name -> tables[names.indexOf(name)]);
    return planner == null
        ? null
        : new Attempt(
            ReadSet.ofWholeRows(tables),
            readers ->
                unlessTooLong(request, query, planner, name -> readers.get(names.indexOf(name))));
  }

  /** Returns the planner of a query that is not flat, or null unless it should need few rows. */
  private static @Nullable NestedPlanner selective(
      Request request, QueryPlan query, Function<String, TableState> tables) {
    NestedPlanner planner =
        new NestedPlanner(request.lookups().nested(query, Set.of()), tables, request.budget);
    return StackGuard.get(() -> planner.isSelective(query)) ? planner : null;
  }

  private static List<String> namesInFrom(QueryPlan query) {
    List<String> names = new ArrayList<>(query.sources().size());
    query.sources().forEach(source -> names.add(source.relation().name()));
    return names;
  }

  /**
   * A materialized view may have a grouping's answer ready, in less time than a try that gives up.
   * It cannot beat a look-up by whole keys.
   */
  private static boolean isLeftToViews(
      Request request, QueryPlan query, BoundCatalog bound, Function<String, TableState> tables) {
    boolean hasViews = false;
    for (String table : query.aggregates() ? query.reads() : Set.<String>of()) {
      hasViews |= !StackGuard.get(() -> bound.viewsOn(table)).isEmpty();
    }
    if (!hasViews || !query.footprint().flat()) {
      return hasViews;
    }
    List<String> names = namesInFrom(query);
    List<@Nullable TableState> states = new ArrayList<>();
    names.forEach(name -> states.add(tables.apply(name)));
    LookupPlan.Step first = request.lookups().best(query, states).steps().get(0);
    int[] key = tables.apply(names.get(first.source())).layout.keyColumns;
    return key.length == 0 || first.path().fixedColumnsOf(key) < key.length;
  }
}
