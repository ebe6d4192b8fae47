package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Expression;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Binds an INSERT, an UPDATE or a DELETE on one table. */
final class ChangeBinder {
  private static final Expr ROW_ID = new Expr.ColumnRef(0, Expr.ColumnRef.ROW_ID, Type.INTEGER);

  /** DEFAULT VALUES is one row that gives nothing. */
  private static final List<List<Expression>> DEFAULT_VALUES = List.of(List.of());

  private final BindContext context;
  private final Layout table;

  /** It has the table in its scope. */
  private final ExpressionBinder binder;

  private final DefaultBinder defaults;

  ChangeBinder(TableName name, BindContext context) {
    this.context = context;
    this.table = context.catalog().table(name.name()).layout();
    this.binder = new ExpressionBinder(context);
    this.defaults = new DefaultBinder(table, context);
    binder.scope.addTable(name.visibleName(), table.schema);
  }

  WritePlan insert(Statement.InsertValues insert) {
    boolean namesAll = insert.columns().isEmpty() && !insert.rows().isEmpty();
    List<Integer> given = namesAll ? allColumns() : numbersOf(insert.columns());
    // The planner declares a row by its key, so a key's defaults are put in here.
    List<Integer> into = new ArrayList<>(given);
    IntStream.of(table.defaultColumns)
        .filter(column -> table.isKey(column) && !given.contains(column))
        .forEach(into::add);
    ExpressionBinder withoutTable = new ExpressionBinder(context);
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
    return new WritePlan.InsertValues(table.name(), into, rows);
  }

  WritePlan insert(Statement.InsertSelect insert) {
    List<Integer> into = insert.columns().isEmpty() ? allColumns() : numbersOf(insert.columns());
    QueryPlan query = SelectBinder.bindQuery(insert.query(), context);
    requireCount(query.columns().size(), into.size());
    into.forEach(defaults::requireSettable);
    return new WritePlan.InsertSelect(table.name(), into, query);
  }

  WritePlan update(Statement.Update update) {
    List<Expr> filters = binder.bindConditions(update.where());
    List<Integer> set =
        numbersOf(update.assignments().stream().map(Statement.Update.Assignment::column).toList());
    List<Expr> values =
        IntStream.range(0, set.size())
            .mapToObj(i -> defaults.bind(set.get(i), update.assignments().get(i).value(), binder))
            .toList();
    if (set.stream().noneMatch(table::isKey)) {
      return new WritePlan.Update(table.name(), set, rowIdsWith(values, filters), false);
    }
    List<Expr> wholeRow = new ArrayList<>(binder.scope.columns(null));
    for (int i = 0; i < set.size(); i++) {
      wholeRow.set(set.get(i), values.get(i));
    }
    List<Integer> into = new ArrayList<>(allColumns());
    dropGeneratedKey(into, List.of(wholeRow));
    return new WritePlan.Update(table.name(), into, rowIdsWith(wholeRow, filters), true);
  }

  WritePlan delete(Statement.Delete delete) {
    return new WritePlan.Delete(
        table.name(), rowIdsWith(List.of(), binder.bindConditions(delete.where())));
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
