package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.Returning;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.OnConflict;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds an INSERT, an UPDATE or a DELETE on one table. */
final class ChangeBinder {
  private static final Expr ROW_ID = new Expr.ColumnRef(0, Expr.ColumnRef.ROW_ID, Type.INTEGER);

  /** DEFAULT VALUES is one row that gives nothing. */
  private static final List<List<Expression>> DEFAULT_VALUES = List.of(List.of());

  private final BindContext context;
  private final Environment environment;
  private final Layout table;

  /** It has the table in its scope. */
  private final ExpressionBinder binder;

  private final DefaultBinder defaults;

  private final TableName name;
  private final @Nullable Returning returning;

  ChangeBinder(Statement.Change change, @Nullable WantedKeys keys, BindContext context) {
    this.name = change.table();
    this.context = context;
    this.table = context.catalog().table(name.name()).layout();
    this.environment = WithClause.bind(change.with(), Environment.of(context));
    this.binder = new ExpressionBinder(environment, new Scope());
    this.defaults = new DefaultBinder(table, context);
    binder.scope.addTable(name.visibleName(), table.schema);
    this.returning =
        ReturningBinder.bind(
            change.returning(), keys, table, new ExpressionBinder(environment, binder.scope));
  }

  WritePlan insert(Statement.InsertValues insert) {
    boolean namesAll = insert.columns().isEmpty() && !insert.rows().isEmpty();
    List<Integer> given = namesAll ? allColumns() : numbersOf(insert.columns());
    // The planner declares a row by its key, so a key's defaults are put in here.
    List<Integer> into = new ArrayList<>(given);
    IntStream.of(table.defaultColumns)
        .filter(column -> table.isKey(column) && !given.contains(column))
        .forEach(into::add);
    ExpressionBinder withoutTable = new ExpressionBinder(environment, new Scope());
    List<List<Expr>> rows = new ArrayList<>(insert.rows().size());
    for (List<Expression> row : insert.rows().isEmpty() ? DEFAULT_VALUES : insert.rows()) {
      requireCount(row.size(), given.size());
      List<Expr> values = new ArrayList<>(into.size());
      for (int i = 0; i < into.size(); i++) {
        values.add(
            i < row.size()
                ? defaults.bind(into.get(i), row.get(i), withoutTable)
                : defaults.defaultOf(into.get(i)));
      }
      rows.add(values);
    }
    dropGeneratedKey(into, rows);
    ConflictAction action = actionOf(insert.onConflict());
    return rows.stream().flatMap(List::stream).anyMatch(Expr::hasSubquery)
        ? new WritePlan.InsertSelect(table.name(), into, queryOf(rows, into), action, returning)
        : new WritePlan.InsertValues(table.name(), into, rows, action, returning);
  }

  /** Rows that read tables are a query, in which each value must have its column's type. */
  private QueryPlan queryOf(List<List<Expr>> rows, List<Integer> into) {
    List<Schema.Field> columns = into.stream().map(table.schema.columns()::get).toList();
    for (List<Expr> row : rows) {
      if (row.contains(DefaultBinder.GENERATED)) {
        throw Refusal.NOT_SUPPORTED.of(
            table.name(),
            "VALUES with a subquery is not supported if only some rows have their keys generated");
      }
      for (int i = 0; i < row.size(); i++) {
        row.set(i, Typing.cast(row.get(i), columns.get(i).type()));
      }
    }
    return QueryPlan.allOf(new Relation.Literal(columns, rows));
  }

  WritePlan insert(Statement.InsertSelect insert) {
    List<Integer> into = insert.columns().isEmpty() ? allColumns() : numbersOf(insert.columns());
    QueryPlan query = SelectBinder.bindQuery(insert.query(), environment);
    requireCount(query.columns().size(), into.size());
    into.forEach(defaults::requireSettable);
    return new WritePlan.InsertSelect(
        table.name(), into, query, actionOf(insert.onConflict()), returning);
  }

  WritePlan update(Statement.Update update) {
    List<Expr> filters = binder.bindConditions(update.where());
    List<Integer> set = columnsOf(update.assignments());
    List<Expr> row = rowAfter(update.assignments(), set, binder);
    if (set.stream().noneMatch(table::isKey)) {
      List<Expr> values = new ArrayList<>(set.stream().map(row::get).toList());
      if (returning != null) {
        values.addAll(binder.scope.columns(null));
      }
      return new WritePlan.Update(table.name(), set, rowIdsWith(values, filters), false, returning);
    }
    List<Integer> into = new ArrayList<>(allColumns());
    dropGeneratedKey(into, List.of(row));
    return new WritePlan.Update(table.name(), into, rowIdsWith(row, filters), true, returning);
  }

  WritePlan delete(Statement.Delete delete) {
    // In an ordered log, ties are broken by the columns that are read. So a limit needs them all.
    boolean readsRow = returning != null || delete.limit() != null;
    QueryPlan query =
        rowIdsWith(
            readsRow ? List.copyOf(binder.scope.columns(null)) : List.of(),
            binder.bindConditions(delete.where()));
    return new WritePlan.Delete(
        table.name(),
        delete.limit() == null ? query : firstOf(query, delete.orderBy(), delete.limit()),
        returning);
  }

  private QueryPlan firstOf(QueryPlan query, List<Select.SortKey> orderBy, Expression limit) {
    List<Expr> outputs = new ArrayList<>(query.outputs());
    List<QueryPlan.SortKey> order = new ArrayList<>();
    for (Select.SortKey key : orderBy) {
      if (key.expression() instanceof Expression.NumberLiteral number) {
        throw Refusal.INVALID_COLUMN_REFERENCE.of(
            "DELETE has no select list: name the column" + context.placeOf(number));
      }
      Expr expr = binder.bindScalar(key.expression());
      if (!outputs.contains(expr)) {
        outputs.add(expr);
      }
      order.add(new QueryPlan.SortKey(outputs.indexOf(expr), key.descending(), key.nullsFirst()));
    }
    return new QueryPlan(
        query.sources(),
        query.filters(),
        null,
        outputs,
        query.columns(),
        false,
        order,
        QueryPlan.NO_OFFSET,
        binder.bindRowCount(limit));
  }

  private @Nullable ConflictAction actionOf(@Nullable OnConflict clause) {
    if (clause == null) {
      return null;
    } else if (clause.assignments().isEmpty()) {
      return new ConflictAction(arbitersOf(clause), List.of(), List.of(), List.of());
    }
    ExpressionBinder both = new ExpressionBinder(environment, new Scope());
    both.scope.addTable(name.visibleName(), table.schema);
    both.scope.addTable("excluded", table.schema);
    // A bare name means the existing row, as in SQLite and DuckDB. PostgreSQL calls it ambiguous.
    both.scope.hide("excluded");
    List<Integer> set = columnsOf(clause.assignments());
    return new ConflictAction(
        arbitersOf(clause),
        set,
        ReturningBinder.overSlots(rowAfter(clause.assignments(), set, both), table),
        ReturningBinder.overSlots(both.bindConditions(clause.where()), table));
  }

  private List<int[]> arbitersOf(OnConflict clause) {
    if (clause.constraint() != null) {
      return List.of(Arbiters.named(clause.constraint(), table));
    }
    return clause.columns().isEmpty()
        ? Arbiters.all(table)
        : List.of(Arbiters.on(numbersOf(clause.columns()), table));
  }

  private List<Integer> columnsOf(List<Statement.Update.Assignment> assignments) {
    return numbersOf(assignments.stream().map(Statement.Update.Assignment::column).toList());
  }

  /** Returns the value of each of the table's columns, once some of them have been set. */
  private List<Expr> rowAfter(
      List<Statement.Update.Assignment> assignments, List<Integer> set, ExpressionBinder values) {
    List<Expr> row = new ArrayList<>(binder.scope.columns(null));
    for (int i = 0; i < set.size(); i++) {
      row.set(set.get(i), defaults.bind(set.get(i), assignments.get(i).value(), values));
    }
    return row;
  }

  /** Takes an identity out of the columns, and out of each row, if no row gives it a value. */
  private void dropGeneratedKey(List<Integer> into, List<List<Expr>> rows) {
    int index = table.generatesKeys ? into.indexOf(table.keyColumns[0]) : -1;
    if (index >= 0
        && rows.stream().allMatch(row -> row.get(index).equals(DefaultBinder.GENERATED))) {
      into.remove(index);
      rows.forEach(row -> row.remove(index));
    }
  }

  private QueryPlan rowIdsWith(List<Expr> values, List<Expr> filters) {
    return QueryPlan.selecting(
        Stream.concat(Stream.of(ROW_ID), values.stream()).toList(),
        List.of(new QueryPlan.Source(new Relation.Table(table.schema), null)),
        filters);
  }

  private List<Integer> allColumns() {
    return IntStream.range(0, table.types.length).boxed().toList();
  }

  private List<Integer> numbersOf(List<Expression.ColumnName> columns) {
    Set<Integer> numbers = new LinkedHashSet<>();
    for (Expression.ColumnName column : columns) {
      if (!numbers.add(binder.scope.column(column.table(), column.name()).column())) {
        throw Refusal.DUPLICATE_COLUMN.of(
            table.name(),
            "The column " + column.name() + " is named twice" + context.placeOf(column));
      }
    }
    return List.copyOf(numbers);
  }

  private void requireCount(int values, int columns) {
    if (values != columns) {
      throw Refusal.SYNTAX_ERROR.of(
          table.name(), "There are " + values + " values for " + columns + " columns");
    }
  }
}
