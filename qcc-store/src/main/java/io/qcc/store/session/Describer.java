package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.parse.Parser;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import java.util.List;
import java.util.Optional;

/** Parses and binds a statement, and never runs it. It keeps no tree or plan. Thread-safe. */
public final class Describer {
  public final String sql;
  public final boolean isQuery;
  public final boolean changesRows;
  public final boolean hasReturning;
  public final int parameterCount;
  private final Session session;

  public Describer(Session session, String sql) {
    session.database.requireOpen();
    ParsedStatement parsed = StackGuard.get(() -> Parser.parse(sql, limits()));
    Statement statement = parsed.statement();
    this.session = session;
    this.sql = sql;
    this.parameterCount = parsed.parameterCount();
    this.isQuery =
        statement instanceof Select
            || statement instanceof Statement.Explain
            || statement instanceof Statement.ShowTables
            || statement instanceof Statement.Describe;
    this.changesRows = statement instanceof Statement.Change;
    this.hasReturning =
        statement instanceof Statement.Change change && !change.returning().isEmpty();
  }

  public List<Schema.Field> columns(Call call) {
    return plan(call, session.database.catalog()).columns();
  }

  public List<Optional<Type>> parameterTypes(Call call) {
    Catalog catalog = session.database.catalog();
    return ParameterTypes.in(plan(call, catalog), catalog, parameterCount);
  }

  public List<Optional<ColumnOrigins.Traced>> origins(Call call) {
    Catalog catalog = session.database.catalog();
    return ColumnOrigins.in(plan(call, catalog), catalog);
  }

  private StatementPlan plan(Call call, Catalog catalog) {
    session.database.requireOpen();
    return session.prepare(call).planIn(session.bound(catalog));
  }

  /** It refuses only a text whose tree the whole heap could not hold. */
  private static QueryBudget limits() {
    return new QueryBudget(Runtime.getRuntime().maxMemory(), 0, Long.MAX_VALUE, 1, () -> false);
  }
}
