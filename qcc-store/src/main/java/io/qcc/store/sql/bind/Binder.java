package io.qcc.store.sql.bind;

import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.ReadPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Alteration;
import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ParsedStatement;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Binds a statement of any kind. */
public final class Binder implements Statement.Visitor<StatementPlan> {
  private final BindContext context;
  private final int parameterCount;
  private final @Nullable WantedKeys keys;

  private Binder(BindContext context, ParsedStatement parsed) {
    this.context = context;
    this.parameterCount = parsed.parameterCount();
    this.keys = parsed.keys();
  }

  /**
   * Returns a plan for all values of the same types as those given. It returns null if the
   * statement needs its values to be bound, or may have a mistake, which {@link #bindWithValues}
   * will then name.
   */
  public static @Nullable StatementPlan bindOpen(
      ParsedStatement parsed, BoundCatalog catalog, ParameterValues values, QueryBudget budget) {
    try {
      return bind(parsed, new BindContext(catalog, values, true, budget, parsed.text()));
    } catch (ValueNeededException | InvalidRequestException mayDependOnTheValues) {
      // For one, `day = ? || '-01'` has its types only once the string is a constant.
      return null;
    }
  }

  /** Returns a plan for exactly these values. */
  public static StatementPlan bindWithValues(
      ParsedStatement parsed, BoundCatalog catalog, ParameterValues values, QueryBudget budget) {
    return bind(parsed, new BindContext(catalog, values, false, budget, parsed.text()));
  }

  /** Returns the plan of {@code Table.addColumn}. */
  public static WritePlan addColumn(String table, Schema.Field field, BoundCatalog catalog) {
    Alteration add =
        new Alteration.AddColumn(new ColumnDefinition(field, null, null, List.of()), false);
    return AlterBinder.bind(
        new Statement.AlterTable(table, false, List.of(add)),
        new BindContext(catalog, ParameterValues.of(List.of()), true, QueryBudget.unlimited(), ""));
  }

  /** Returns the plan by which a load widens some columns, or settles their types. */
  public static WritePlan retype(String table, Map<String, Type> types, BoundCatalog catalog) {
    return AlterBinder.bindForLoad(
        table,
        types,
        new BindContext(catalog, ParameterValues.of(List.of()), true, QueryBudget.unlimited(), ""));
  }

  private static StatementPlan bind(ParsedStatement parsed, BindContext context) {
    return parsed.statement().accept(new Binder(context, parsed));
  }

  @Override
  public StatementPlan visit(Select select) {
    return query(select);
  }

  @Override
  public StatementPlan visit(Statement.Explain explain) {
    StatementPlan plan = explain.statement().accept(this);
    return plan instanceof WritePlan.RowChange change
        ? new ReadPlan.ExplainChange(change)
        : new ReadPlan.Explain((QueryPlan) plan, explain.analyze());
  }

  @Override
  public StatementPlan visit(Statement.ShowTables show) {
    return new ReadPlan.ShowTables();
  }

  @Override
  public StatementPlan visit(Statement.Describe describe) {
    return Description.of(schemaOf(context.bound().relation(describe.table(), context)), context);
  }

  @Override
  public StatementPlan visit(Statement.InsertValues insert) {
    return changes(insert).insert(insert);
  }

  @Override
  public StatementPlan visit(Statement.InsertSelect insert) {
    return changes(insert).insert(insert);
  }

  @Override
  public StatementPlan visit(Statement.Update update) {
    return changes(update).update(update);
  }

  @Override
  public StatementPlan visit(Statement.Delete delete) {
    return changes(delete).delete(delete);
  }

  @Override
  public StatementPlan visit(Statement.CreateTable create) {
    return schema().createTable(create);
  }

  @Override
  public StatementPlan visit(Statement.CreateTableAs create) {
    return SchemaBinder.createTableAs(create, query(create.query()));
  }

  @Override
  public StatementPlan visit(Statement.AlterTable alter) {
    return schema().alterTable(alter);
  }

  @Override
  public StatementPlan visit(Statement.CreateIndex create) {
    return schema().createIndex(create);
  }

  @Override
  public StatementPlan visit(Statement.CreateView create) {
    return schema().createView(create);
  }

  @Override
  public StatementPlan visit(Statement.CreatePlainView create) {
    return schema().createPlainView(create);
  }

  @Override
  public StatementPlan visit(Statement.Drop drop) {
    return schema().drop(drop);
  }

  private QueryPlan query(Select select) {
    requireNoSpareValues();
    return SelectBinder.bindQuery(select, context);
  }

  private ChangeBinder changes(Statement.Change change) {
    requireNoSpareValues();
    return new ChangeBinder(change, keys, context);
  }

  private SchemaBinder schema() {
    if (context.values().count() > 0) {
      throw Refusal.WRONG_PARAMETER_COUNT.of("CREATE, ALTER and DROP take no parameters");
    }
    return new SchemaBinder(context);
  }

  private void requireNoSpareValues() {
    if (context.values().count() > parameterCount) {
      throw Refusal.WRONG_PARAMETER_COUNT.of(
          "The statement takes " + parameterCount + " parameters, not " + context.values().count());
    }
  }

  private static Schema schemaOf(Relation relation) {
    return relation instanceof Relation.Table table
        ? table.schema()
        : SchemaBinder.schemaOf(relation.name(), relation.columns());
  }
}
