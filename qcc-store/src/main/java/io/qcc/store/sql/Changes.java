package io.qcc.store.sql;

import io.qcc.store.core.Edit;
import io.qcc.store.core.Reshaping;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.query.Context;
import io.qcc.store.query.Evaluator;
import io.qcc.store.query.Execution;
import io.qcc.store.query.Expr;
import io.qcc.store.query.From;
import io.qcc.store.query.Plan;
import io.qcc.store.schema.Type;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.jsqlparser.expression.Expression;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.schema.Table;
import net.sf.jsqlparser.statement.delete.Delete;
import net.sf.jsqlparser.statement.insert.Insert;
import net.sf.jsqlparser.statement.select.Select;
import net.sf.jsqlparser.statement.update.Update;
import org.jspecify.annotations.Nullable;

/**
 * INSERT, UPDATE and DELETE. Each holds its table whole, reads it as it was, and edits its fork.
 */
final class Changes {
  private final Sql sql;
  private final Parameters parameters;
  private final Reshaping reshaping;
  private final QueryBudget limits;
  private long count;

  Changes(Sql sql, Reshaping reshaping, Parameters parameters, QueryBudget limits) {
    this.sql = sql;
    this.parameters = parameters;
    this.reshaping = reshaping;
    this.limits = limits;
  }

  long insert(Insert insert) {
    Select source =
        Support.only(insert, "Table", "Columns", "Select", "Values", "UseValues").getSelect();
    edit(
        insert.getTable(),
        Definitions.tablesIn(source),
        edit -> {
          Layout layout = edit.before.layout;
          int[] columns =
              insert.getColumns() == null
                  ? IntStream.range(0, layout.types.length).toArray()
                  : numbersOf(insert.getColumns(), insert.getTable(), edit);
          RowBuffer row = new RowBuffer(layout);
          for (Iterator<@Nullable Object[]> rows = rowsOf(source, edit); rows.hasNext(); count++) {
            limits.check();
            fill(row, columns, rows.next(), 0, layout);
            edit.insert(row.cells, row.objects);
          }
        });
    return count;
  }

  long update(Update update) {
    Support.only(
        update,
        "Table",
        "UpdateSets",
        "Where",
        "Columns",
        "Expressions",
        "Select",
        "UseSelect",
        "UseColumnsBrackets");
    edit(update.getTable(), Set.of(), edit -> update(update, edit));
    return count;
  }

  long delete(Delete delete) {
    Support.only(delete, "Table", "Where", "HasFrom");
    edit(
        delete.getTable(),
        Set.of(),
        edit -> {
          From from =
              from(new Binder(parameters, limits), delete.getTable(), delete.getWhere(), edit);
          count = forEach(from, List.of(), edit, (values, rowId) -> edit.delete(rowId));
        });
    return count;
  }

  private void edit(Table table, Set<String> read, Consumer<Edit> changes) {
    reshaping.edit(Names.of(table), read, edit -> StackGuard.run(() -> changes.accept(edit)));
  }

  private void update(Update update, Edit edit) {
    Layout layout = edit.before.layout;
    Binder binder = new Binder(parameters, limits);
    From from = from(binder, update.getTable(), update.getWhere(), edit);
    int[] set =
        numbersOf(
            update.getUpdateSets().stream().flatMap(each -> each.getColumns().stream()).toList(),
            update.getTable(),
            edit);
    List<Expr> values =
        update.getUpdateSets().stream()
            .flatMap(each -> each.getValues().stream())
            .map(binder::scalar)
            .toList();
    update
        .getUpdateSets()
        .forEach(each -> requireCount(each.getValues().size(), each.getColumns().size()));
    RowBuffer row = new RowBuffer(layout);
    if (IntStream.of(set).noneMatch(layout::isKey)) {
      count =
          forEach(
              from,
              values,
              edit,
              (computed, rowId) -> {
                fill(row, set, computed, 1, layout);
                edit.update(rowId, set, row.cells, row.objects);
              });
      return;
    }
    // All leave before any comes back, so that keys may change places.
    List<Expr> whole = new ArrayList<>(binder.scope.columns(null));
    IntStream.range(0, set.length).forEach(i -> whole.set(set[i], values.get(i)));
    count = forEach(from, List.of(), edit, (computed, rowId) -> edit.delete(rowId));
    int[] all = IntStream.range(0, whole.size()).toArray();
    forEach(
        from,
        whole,
        edit,
        (computed, rowId) -> {
          fill(row, all, computed, 1, layout);
          edit.insert(row.cells, row.objects);
        });
  }

  /** The values follow the row's row id. Returns the number of rows. */
  private long forEach(
      From from, List<Expr> values, Edit edit, ObjIntConsumer<@Nullable Object[]> action) {
    parameters.requireAllUsed();
    Expr rowId = new Expr.Col(0, Expr.Col.ROW_ID, Type.INTEGER);
    Plan plan = Plan.of(from, Stream.concat(Stream.of(rowId), values.stream()).toList());
    long rows = 0;
    for (Iterator<@Nullable Object[]> found = Execution.run(plan, sql.context(edit.cut, limits));
        found.hasNext();
        rows++) {
      @Nullable Object[] row = found.next();
      action.accept(row, ((Long) Objects.requireNonNull(row[0])).intValue());
    }
    return rows;
  }

  private static From from(Binder binder, Table table, @Nullable Expression where, Edit edit) {
    FromBinder sources = new FromBinder(binder, name -> edit.before);
    sources.add(table);
    return sources.where(where);
  }

  private Iterator<@Nullable Object[]> rowsOf(Select source, Edit edit) {
    if (!(source instanceof net.sf.jsqlparser.statement.select.Values values)) {
      Context context = sql.context(edit.cut, limits);
      return Execution.run(sql.bind(source, parameters, context), context);
    }
    ExpressionList<?> given = Support.only(values, "Expressions", "Values").getExpressions();
    Binder binder = new Binder(parameters, limits);
    Evaluator evaluator = new Evaluator(limits);
    List<@Nullable Object[]> rows = new ArrayList<>();
    for (Expression row : given instanceof ParenthesedExpressionList ? List.of(given) : given) {
      List<? extends Expression> cells =
          row instanceof ExpressionList<?> list ? list : List.of(row);
      rows.add(
          cells.stream()
              .map(cell -> evaluator.evaluate(binder.scalar(cell), new Object[0]))
              .toArray());
    }
    parameters.requireAllUsed();
    return rows.iterator();
  }

  private static void fill(
      RowBuffer row, int[] columns, @Nullable Object[] values, int first, Layout layout) {
    requireCount(values.length - first, columns.length);
    for (int i = 0; i < columns.length; i++) {
      Object value = values[first + i];
      row.set(columns[i], value == null ? null : Values.cast(value, layout.types[columns[i]]));
    }
  }

  private static int[] numbersOf(List<Column> columns, Table table, Edit edit) {
    Scope scope = new Scope();
    scope.add(Names.aliasOf(table), edit.before);
    int[] numbers =
        columns.stream()
            .mapToInt(column -> scope.column(Names.qualifierOf(column), Names.of(column)).column())
            .toArray();
    if (IntStream.of(numbers).distinct().count() < numbers.length) {
      throw new IllegalArgumentException("A column is named twice in " + columns);
    }
    return numbers;
  }

  private static void requireCount(int values, int columns) {
    if (values != columns) {
      throw new IllegalArgumentException(
          "There are " + values + " values for " + columns + " columns");
    }
  }
}
