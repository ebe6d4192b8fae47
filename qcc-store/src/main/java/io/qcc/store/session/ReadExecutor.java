package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.Database;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.exec.Execution;
import io.qcc.store.explain.TreeExplanation;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.planner.Tables;
import io.qcc.store.planner.TreePlanner;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.TableVersion;
import io.qcc.store.tree.Tree;
import io.qcc.store.view.ViewChooser;
import io.qcc.store.view.Views;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the queries of one statement on its snapshot. The rows may be computed as they are read. */
final class ReadExecutor
    implements ReadPlan.Visitor<Iterator<@Nullable Object[]>>, ViewChooser.Definitions {
  private final Database database;
  private final PinnedSnapshot snapshot;
  private final BoundCatalog bound;
  private final ParameterValues values;
  private final QueryBudget budget;
  private final Views views;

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
    this.budget = budget;
    this.views = views;
  }

  @Override
  public Iterator<@Nullable Object[]> visit(QueryPlan query) {
    return Execution.run(treeOf(query), budget);
  }

  @Override
  public Iterator<@Nullable Object[]> visit(ReadPlan.Explain explain) {
    QueryPlan query = explain.query();
    List<String> lines =
        explain.analyze() ? TreeExplanation.analyze(treeOf(query), budget) : explain(query);
    return lines.stream().map(line -> row(line)).iterator();
  }

  List<String> explain(QueryPlan query) {
    return TreeExplanation.of(treeOf(query), budget);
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
        .filter(row -> !database.isOfLog(String.valueOf(row[0])))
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
  public Map<String, QueryPlan> viewsOn(String table) {
    Map<String, QueryPlan> usable = new LinkedHashMap<>();
    for (Relation.View view : bound.viewsOn(table)) {
      if (view.query().reads().stream().allMatch(snapshot.version.tables()::containsKey)) {
        usable.put(view.schema().name(), view.query().map(values::substitute));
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

  /** Throws unless a query can be a materialized view. */
  void checkView(QueryPlan query) {
    Views.check(query, values);
  }

  private Tree treeOf(QueryPlan query) {
    ViewChooser chooser = new ViewChooser(views, this, snapshot, budget);
    Tables tables = new Tables.InSnapshot(snapshot, bound::indexesOn, chooser);
    return TreePlanner.plan(query, tables, values, budget);
  }

  private static @Nullable Object[] row(@Nullable Object... values) {
    return values;
  }
}
