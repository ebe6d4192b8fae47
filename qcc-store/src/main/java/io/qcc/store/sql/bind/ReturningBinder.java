package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Returning;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.WantedKeys;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Binds what a change gives for each row: its RETURNING, or the keys that its caller wants. */
final class ReturningBinder {
  private final ExpressionBinder binder;
  private final List<Expr> outputs = new ArrayList<>();
  private final List<Schema.Field> columns = new ArrayList<>();

  private ReturningBinder(ExpressionBinder binder) {
    this.binder = binder;
  }

  /** Returns null if there is neither. The binder must have only the table in its scope. */
  static @Nullable Returning bind(
      List<Select.Item> items, @Nullable WantedKeys keys, Layout table, ExpressionBinder binder) {
    ReturningBinder result = new ReturningBinder(binder);
    if (!items.isEmpty()) {
      items.forEach(result::addItem);
    } else if (keys != null) {
      result.addKeys(keys, table);
    } else {
      return null;
    }
    // A new row has its key only once it is written, so such a subquery would see some of the rows.
    if (QueryPlan.selecting(result.outputs, List.of(), List.of()).reads().contains(table.name())) {
      throw Refusal.NOT_SUPPORTED.of(
          table.name(), "A subquery in RETURNING cannot read the table that is changed");
    }
    return new Returning(overSlots(result.outputs, table), List.copyOf(result.columns));
  }

  /** Returns expressions over rows of a table that lie end to end, one for each in the scope. */
  static List<Expr> overSlots(List<Expr> exprs, Layout table) {
    return Expr.rewrite(
        exprs,
        part ->
            part instanceof Expr.ColumnRef ref
                ? new Expr.Slot(ref.source() * table.types.length + ref.column(), ref.type())
                : null);
  }

  private void addItem(Select.Item item) {
    if (item instanceof Select.Output output) {
      Expr expr = binder.bindScalar(output.expression());
      if (!output.isAlias() && expr instanceof Expr.ColumnRef column) {
        addColumn(column);
      } else {
        add(output.name(), expr);
      }
    } else {
      binder.scope.columns(((Select.AllColumns) item).table()).forEach(this::addColumn);
    }
  }

  private void addKeys(WantedKeys keys, Layout table) {
    List<Expr.ColumnRef> all = binder.scope.columns(null);
    keys.names().forEach(name -> addColumn(binder.scope.column(null, name)));
    for (int number : keys.numbers()) {
      if (number < 1 || number > all.size()) {
        throw Refusal.UNDEFINED_COLUMN.of(
            table.name(),
            "Table " + table.name() + " has the columns 1 to " + all.size() + ", not " + number);
      }
      addColumn(all.get(number - 1));
    }
    if (columns.isEmpty()) {
      IntStream.of(table.keyColumns).mapToObj(all::get).forEach(this::addColumn);
    }
  }

  private void addColumn(Expr.ColumnRef column) {
    add(binder.scope.nameOf(column), column);
  }

  private void add(String name, Expr expr) {
    if (columns.size() == Schema.MAX_COLUMNS) {
      throw Refusal.TOO_MANY_COLUMNS.of(
          "A statement may return at most " + Schema.MAX_COLUMNS + " columns");
    }
    outputs.add(expr);
    columns.add(new Schema.Field(name, expr.type()));
  }
}
