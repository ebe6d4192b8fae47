package io.qcc.store.planner;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What every way of running a statement needs: its tables, and its values put in. */
public final class Planner {
  private Planner() {}

  /**
   * Returns the names that a statement must hold whole: those that it reads and writes, the views
   * that it names, and the tables that the written ones refer to. The tables that refer to them
   * need no holding, since whoever sets such a reference declares the row that it refers to.
   */
  public static Set<String> namesToHold(WritePlan plan, Catalog catalog) {
    Set<String> names = new HashSet<>(plan.reads());
    QueryPlan query = plan.query();
    if (query != null) {
      names.addAll(query.footprint().views());
    }
    // A CREATE whose name is taken changes nothing, and must not wait for that table's parents.
    boolean affectsReferences =
        plan instanceof WritePlan.RowChange || plan instanceof WritePlan.DropTable;
    for (String name : plan.writes()) {
      TableDescriptor table = catalog.tables.get(name);
      names.addAll(table == null || !affectsReferences ? Set.of(name) : table.withParents());
    }
    return names;
  }

  /**
   * Returns the tables that a query or a change of rows may read: its own, and those that the check
   * of its references may.
   */
  public static List<TableDescriptor> tablesToRead(StatementPlan plan, Catalog catalog) {
    List<TableDescriptor> tables = new ArrayList<>();
    plan.reads().forEach(name -> tables.add(catalog.table(name)));
    if (plan instanceof WritePlan.RowChange change) {
      TableDescriptor target = catalog.table(change.target());
      tables.add(target);
      target.outgoing().forEach(reference -> tables.add(catalog.entryOf(reference.parent())));
      if (mayRemoveKeys(change, target)) {
        target.incoming().forEach(reference -> tables.add(catalog.entryOf(reference.child())));
      }
    }
    return tables;
  }

  /** Whether a statement only appends given rows, of which no other row can be in the way. */
  public static boolean readsNoRow(StatementPlan plan, Catalog catalog) {
    if (!(plan instanceof WritePlan.InsertValues insert)) {
      return false;
    }
    TableDescriptor table = catalog.table(insert.target());
    return !table.layout().hasKey()
        && table.layout().uniques.isEmpty()
        && table.outgoing().isEmpty()
        && insert.onConflict() == null
        && (insert.returning() == null || insert.reads().isEmpty());
  }

  /** The keys need nothing, since the binder leaves no key of GROUP BY open. */
  public static QueryPlan.Aggregation substitute(
      QueryPlan.Aggregation open, ParameterValues values) {
    return new QueryPlan.Aggregation(
        open.keys(),
        open.sets(),
        open.aggregates().stream().map(values::substitute).map(Expr.Aggregate.class::cast).toList(),
        values.substitute(open.having()));
  }

  /** Returns the value of a LIMIT or an OFFSET whose parameters have been put in. */
  public static long rowCount(Expr filled) {
    if (filled instanceof Expr.Constant constant
        && constant.value() instanceof Long count
        && count >= 0) {
      return count;
    }
    throw Refusal.INVALID_ARGUMENT.of(
        "LIMIT and OFFSET take a whole number from 0"
            + (filled instanceof Expr.Constant constant
                ? ", not " + Cells.shown(constant.value())
                : ", which must not depend on the rows"));
  }

  private static boolean mayRemoveKeys(WritePlan.RowChange change, TableDescriptor target) {
    ConflictAction action = change.onConflict();
    return change instanceof WritePlan.Delete
        || (change instanceof WritePlan.Update update && update.movesRows())
        || (action != null && action.set().stream().anyMatch(target.layout()::isKey));
  }
}
