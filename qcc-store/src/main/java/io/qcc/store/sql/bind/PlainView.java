package io.qcc.store.sql.bind;

import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.table.NameMap;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * A plain view, bound. Immutable.
 *
 * @param needs the tables and views that it cannot be bound without, at any depth, by their names
 *     in any letter case. Its plan may read fewer, as when nothing uses a query of its WITH
 * @param depth the length of the longest chain of plain views that starts with it
 */
record PlainView(Relation.Named relation, Set<String> needs, int depth) {
  /** The context must be one that has bound nothing else. */
  static PlainView bind(String name, Statement.CreatePlainView create, BindContext context) {
    QueryPlan query = SelectBinder.bindQuery(create.query(), context);
    Set<String> needs = NameMap.setOf(context.namesInFrom());
    int depth = 1;
    for (String named : context.namesInFrom()) {
      StoredDefinition view = context.bound().directory().named(named);
      if (view != null && view.isPlainView()) {
        PlainView inner = context.bound().plainView(view, context);
        needs.addAll(inner.needs);
        depth = Math.max(depth, 1 + inner.depth);
      } else if (view != null) {
        needs.addAll(view.tables());
      }
    }
    return new PlainView(
        new Relation.Named(name, QueryColumns.renamed(query, create.columns(), name), true),
        Collections.unmodifiableSet(needs),
        depth);
  }

  List<Schema.Field> columns() {
    return relation.columns();
  }
}
