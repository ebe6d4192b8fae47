package io.qcc.store.sql.bind;

import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.sql.syntax.CommonTable;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The queries of one WITH, bound. Each can name those before it. */
final class WithClause {
  private final Environment outside;

  /** Each query's view of the clause shares this map, and sees only its first entries. */
  private final Map<String, Entry> entries;

  private final int visibleCount;

  private WithClause(Environment outside, Map<String, Entry> entries) {
    this.outside = outside;
    this.entries = entries;
    this.visibleCount = entries.size();
  }

  /** Returns the environment of what follows the clause. */
  static Environment bind(List<CommonTable> tables, Environment outside) {
    Map<String, Entry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Environment environment = outside;
    for (CommonTable table : tables) {
      if (entries.containsKey(table.name())) {
        throw Refusal.DUPLICATE_ALIAS.of("WITH has two queries named " + table.name());
      }
      QueryPlan query = planOf(table, environment);
      Relation relation =
          query.footprint().correlated()
              ? new Relation.Derived(query)
              : new Relation.Named(table.name(), query, false);
      entries.put(table.name(), new Entry(entries.size(), table, environment, relation));
      environment = outside.seeing(new WithClause(outside, entries));
    }
    return environment;
  }

  /** Returns the query of a name, for a mention in some subquery, or null if no WITH has it. */
  @Nullable Relation find(String name, Correlation mention) {
    Entry entry = entries.get(name);
    if (entry == null || entry.index() >= visibleCount) {
      return outside.with() == null ? null : outside.with().find(name, mention);
    }
    if (!(entry.relation() instanceof Relation.Derived derived)) {
      return entry.relation();
    }
    // A correlated query reads the arguments of the subquery that it stands in, by their numbers.
    return new Relation.Derived(
        mention.equals(outside.correlation())
            ? outside.size().nested(derived.query())
            : planOf(entry.table(), entry.environment().movedTo(mention)));
  }

  private static QueryPlan planOf(CommonTable table, Environment environment) {
    return QueryColumns.renamed(
        SelectBinder.bindNested(table.query(), environment), table.columns(), table.name());
  }

  private record Entry(int index, CommonTable table, Environment environment, Relation relation) {}
}
