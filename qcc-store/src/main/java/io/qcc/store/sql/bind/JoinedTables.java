package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import java.util.ArrayList;
import java.util.List;

/** A FROM, or a part of one: its sources, and the names by which their columns are known. */
final class JoinedTables {
  final Scope scope = new Scope();
  final List<QueryPlan.Source> sources = new ArrayList<>();

  /** The conditions of the inner joins, which mean the same as they would in WHERE. */
  final List<Expr> filters = new ArrayList<>();

  static JoinedTables of(String name, Relation relation) {
    JoinedTables table = new JoinedTables();
    table.scope.addTable(name, relation);
    table.sources.add(new QueryPlan.Source(relation, null));
    return table;
  }

  /** Renumbers its sources, so that some others can stand before them. */
  void shift(int count) {
    if (count == 0) {
      return;
    }
    Expr.Rule rule =
        part ->
            part instanceof Expr.ColumnRef column
                ? new Expr.ColumnRef(column.source() + count, column.column(), column.type())
                : null;
    scope.rewrite(rule);
    filters.replaceAll(filter -> filter.rewrite(rule));
    sources.replaceAll(
        source ->
            source.leftJoinOn() == null
                ? source
                : new QueryPlan.Source(source.relation(), Expr.rewrite(source.leftJoinOn(), rule)));
  }

  /** Makes one source of it, as the side of an outer join that may be missing must be. */
  void collapse(SizeLimit size) {
    if (sources.size() == 1) {
      return;
    }
    List<Expr> outputs = new ArrayList<>();
    List<Schema.Field> columns = new ArrayList<>();
    for (int source = 0; source < sources.size(); source++) {
      List<Schema.Field> own = sources.get(source).relation().columns();
      for (int i = 0; i < own.size(); i++) {
        outputs.add(new Expr.ColumnRef(source, i, own.get(i).type()));
      }
      columns.addAll(own);
    }
    QueryPlan query =
        new QueryPlan(
            List.copyOf(sources),
            List.copyOf(filters),
            null,
            outputs,
            columns,
            false,
            List.of(),
            QueryPlan.NO_OFFSET,
            QueryPlan.NO_LIMIT);
    replaceBy(new Relation.Derived(size.nested(query)));
  }

  /** Replaces the sources by one that has all their columns, end to end. */
  void replaceBy(Relation whole) {
    int[] starts = new int[sources.size()];
    for (int i = 1; i < starts.length; i++) {
      starts[i] = starts[i - 1] + sources.get(i - 1).relation().columns().size();
    }
    scope.rewrite(
        part ->
            part instanceof Expr.ColumnRef column
                ? new Expr.ColumnRef(0, starts[column.source()] + column.column(), column.type())
                : null);
    filters.clear();
    sources.clear();
    sources.add(new QueryPlan.Source(whole, null));
  }

  /** Makes its last source a left-joined one. */
  void leftJoinLastOn(List<Expr> conditions) {
    int last = sources.size() - 1;
    sources.set(last, new QueryPlan.Source(sources.get(last).relation(), conditions));
  }
}
