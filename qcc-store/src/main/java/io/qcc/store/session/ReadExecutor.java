package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.disk.Health;
import io.qcc.store.exec.Execution;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.planner.Planner;
import io.qcc.store.planner.Tables;
import io.qcc.store.planner.TreePlanner;
import io.qcc.store.query.Context;
import io.qcc.store.query.Explanation;
import io.qcc.store.query.PhysicalPlan;
import io.qcc.store.query.Views;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.TableVersion;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the queries of one statement on its snapshot. The rows may be computed as they are read. */
final class ReadExecutor
    implements ReadPlan.Visitor<Iterator<@Nullable Object[]>>, Context.Definitions {
  private final Database database;
  private final PinnedSnapshot snapshot;
  private final BoundCatalog bound;
  private final ParameterValues values;
  private final Context context;

  ReadExecutor(
      Database database,
      PinnedSnapshot snapshot,
      BoundCatalog bound,
      ParameterValues values,
      QueryBudget budget,
      Views views) {
    this.database = database;
    this.snapshot = snapshot;
    this.bound = bound;
    this.values = values;
    this.context = new Context(snapshot, budget, this, views);
  }

  @Override
  public Iterator<@Nullable Object[]> visit(QueryPlan query) {
    if (query.footprint().flat()
        && query.aggregation() != null
        && query.reads().stream().anyMatch(name -> !bound.viewsOn(name).isEmpty())) {
      return io.qcc.store.query.Execution.run(plan(query), context);
    }
    Tables tables = new Tables.InSnapshot(snapshot, bound::indexesOn);
    return Execution.run(
        TreePlanner.plan(query, tables, values, context.budget()), context.budget());
  }

  @Override
  public Iterator<@Nullable Object[]> visit(ReadPlan.Explain explain) {
    return explain(explain.query()).stream().map(line -> row(line)).iterator();
  }

  List<String> explain(QueryPlan query) {
    return Explanation.of(plan(query), context);
  }

  @Override
  public Iterator<@Nullable Object[]> visit(ReadPlan.ExplainChange explain) {
    throw Refusal.READ_ONLY_SNAPSHOT.of(
        "A snapshot cannot be changed: explain the statement on the store");
  }

  @Override
  public Iterator<@Nullable Object[]> visit(ReadPlan.ShowTables show) {
    return Stream.concat(
            bound.catalog.tables.values().stream().map(table -> row(table.name(), "table")),
            bound.definitions().stream().map(each -> row(each.name, each.kindName())))
        .iterator();
  }

  @Override
  public Iterator<@Nullable Object[]> visit(ReadPlan.Describe describe) {
    return describe.rows().stream().map(values -> row(values.toArray())).iterator();
  }

  @Override
  public List<IndexDefinition> indexesOn(String table) {
    return bound.indexesOn(table);
  }

  /**
   * A statement that writes pins only the tables that it holds, so it may lack some of a view's.
   */
  @Override
  public Map<String, PhysicalPlan> viewsOn(String table) {
    Map<String, PhysicalPlan> usable = new LinkedHashMap<>();
    for (Relation.View view : bound.viewsOn(table)) {
      if (view.query().reads().stream().allMatch(snapshot.version.tables()::containsKey)) {
        usable.put(view.schema().name(), plan(view.query()));
      }
    }
    return usable;
  }

  @Override
  public boolean isCurrent(String name, List<TableVersion> tables) {
    Catalog newest = database.catalog();
    for (TableVersion table : tables) {
      TableDescriptor current = newest.tables.get(table.layout.name());
      if (current == null || current.layout() != table.layout) {
        return false;
      }
    }
    return Objects.equals(newest.definitions.get(name), bound.catalog.definitions.get(name));
  }

  PhysicalPlan plan(QueryPlan query) {
    return Planner.plan(query, values, this::rowsOf);
  }

  private TableVersion rowsOf(Relation relation) {
    return relation instanceof Relation.View view
        ? materialize(view.schema(), visit(view.query()))
        : snapshot.table(relation.name());
  }

  /** Returns rows as a table of the statement's own, in memory. */
  private static TableVersion materialize(Schema schema, Iterator<@Nullable Object[]> rows) {
    Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
    try {
      LiveTable table = LiveTable.fork(TableVersion.empty(0, schema, pager), 0, null, pager);
      RowBuffer row = new RowBuffer(table.layout);
      while (rows.hasNext()) {
        @Nullable Object[] next = rows.next();
        for (int column = 0; column < next.length; column++) {
          row.set(column, next[column]);
        }
        pager.write(() -> table.insert(table.allocate(false), row.cells, row.objects, 0));
      }
      return pager.betweenCommits(table::freeze);
    } finally {
      pager.close(); // It never evicts, so its pages need nothing more of it.
    }
  }

  private static @Nullable Object[] row(@Nullable Object... values) {
    return values;
  }
}
