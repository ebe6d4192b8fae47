package io.qcc.store.session;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.sql.bind.Binder;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One execution of a statement: its values, its budget, and its plan. Confined to one thread. */
final class Request {
  /** About what it takes, with its step in a transaction. */
  private static final int BYTES = 512;

  final ParameterValues values;

  /** That of the present run. */
  QueryBudget budget;

  private final PlanCache cache;
  private final PlanCache.Key key;
  private final ParsedStatement parsed;
  private final boolean isShared;

  /** The statement in the version of the catalog that was last asked for, or as it was cached. */
  private @Nullable PreparedSql prepared;

  /** The plan with these very values, if that version has no open plan. */
  private @Nullable StatementPlan planWithValues;

  /** Finds the statement in the cache, or else parses it. */
  Request(
      String sql,
      @Nullable WantedKeys keys,
      ParameterValues values,
      QueryBudget budget,
      PlanCache cache) {
    this.values = values;
    this.budget = budget;
    this.cache = cache;
    this.key = new PlanCache.Key(sql, values.types(), keys);
    this.prepared = cache.get(key);
    this.isShared = prepared != null;
    if (prepared == null) {
      parsed = Parser.parse(sql, budget).wanting(keys);
    } else {
      parsed = prepared.parsed();
      // The limits of a statement must not depend on whether it happens to be cached.
      budget.check();
      budget.holdStatement(parsed.bytes());
    }
  }

  private Request(Request explain, Statement statement) {
    this.values = explain.values;
    this.budget = explain.budget;
    this.cache = new PlanCache();
    this.key = explain.key;
    this.parsed = explain.parsed.withStatement(statement);
    this.isShared = false;
  }

  /** Returns the statement after EXPLAIN. Its plan stays out of the store's cache. */
  Request explained() {
    return new Request(this, ((Statement.Explain) parsed.statement()).statement());
  }

  /** Returns the statement's plan in a version of the catalog. */
  StatementPlan planIn(BoundCatalog bound) {
    PreparedSql known = prepared;
    if (known == null || known.catalogVersion() != bound.catalog.version) {
      return StackGuard.get(() -> bindAndCache(bound));
    }
    StatementPlan open = known.openPlan();
    return open != null ? open : StackGuard.get(() -> withValues(bound));
  }

  /**
   * Does the same once the statement's waits are over. Its time is read only now, or a statement
   * that had waited could store an earlier time than the one that it waited for.
   */
  StatementPlan planToRunIn(BoundCatalog bound) {
    forgetTime();
    return planIn(bound);
  }

  /** Has the next run read the clock again. Returns whether the last one has read it. */
  boolean forgetTime() {
    boolean used = values.forgetTime();
    planWithValues = used ? null : planWithValues;
    return used;
  }

  /** Gives the next run all its memory again, and has it stop when another budget does. */
  void renewBudget(QueryBudget limits) {
    budget = budget.forRunWithin(limits);
  }

  String sql() {
    return key.sql();
  }

  /** Estimates the heap that it keeps, beside a plan that it shares. */
  long bytes() {
    return BYTES + values.bytes() + (isShared ? 0 : parsed.bytes());
  }

  /** Returns all the rows, which count against its memory. */
  List<@Nullable Object[]> keep(Iterator<@Nullable Object[]> rows) {
    List<@Nullable Object[]> kept = new ArrayList<>();
    while (rows.hasNext()) {
      @Nullable Object[] row = rows.next();
      budget.charge(Values.bytesOf(row));
      kept.add(row);
    }
    return kept;
  }

  /** Returns where the look-ups of the plan that was last asked for are remembered. */
  LookupPlans lookups() {
    return prepared != null && prepared.openPlan() != null ? prepared.lookups() : new LookupPlans();
  }

  private StatementPlan bindAndCache(BoundCatalog bound) {
    planWithValues = null;
    StatementPlan open = Binder.bindOpen(parsed, bound, values, budget);
    StatementPlan plan = open != null ? open : withValues(bound);
    prepared = new PreparedSql(parsed, bound.catalog.version, open, new LookupPlans());
    // CREATE, ALTER and DROP are not worth keeping, since they make their own plans stale.
    if (plan instanceof ReadPlan || plan instanceof WritePlan.RowChange) {
      cache.put(key, prepared);
    }
    return plan;
  }

  private StatementPlan withValues(BoundCatalog bound) {
    if (planWithValues == null) {
      planWithValues = Binder.bindWithValues(parsed, bound, values, budget);
    }
    return planWithValues;
  }
}
