package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Finds the uses of a column that would mean something else if it became a STRING. Their SQL may
 * still bind, since a quoted literal takes any type: {@code n > '10'} is false of the number 9, and
 * true of its text.
 */
final class TextWidening {
  private TextWidening() {}

  /** Whether a CHECK's condition depends on the type of the column with this number. */
  static boolean changes(Expr condition, int column) {
    // A BOOLEAN column can be a whole condition, but then its text does not bind.
    return dependsOnType(condition, each -> each.column() == column);
  }

  /** Whether a view's rows depend on the type of a table's column. Its keys may become text. */
  static boolean changes(QueryPlan view, String table, int column) {
    Predicate<Expr.ColumnRef> isWidened =
        each ->
            each.column() == column
                && view.sources().get(each.source()).relation().name().equals(table);
    return Stream.concat(view.groupInputs(), resultsOverColumns(view))
        .anyMatch(expr -> dependsOnType(expr, isWidened));
  }

  /** Returns the outputs and HAVING, with each key of a group in the place of its slot. */
  private static Stream<Expr> resultsOverColumns(QueryPlan view) {
    QueryPlan.Aggregation aggregation = view.aggregation();
    if (aggregation == null) {
      return view.outputs().stream();
    }
    List<Expr> keys = aggregation.keys();
    Expr.Rule toKey =
        part ->
            part instanceof Expr.Slot slot && slot.index() < keys.size()
                ? keys.get(slot.index())
                : null;
    return Stream.concat(view.outputs().stream(), Stream.of(aggregation.having()))
        .map(expr -> expr.rewrite(toKey));
  }

  private static boolean dependsOnType(Expr expr, Predicate<Expr.ColumnRef> isWidened) {
    return expr.contains(
        part ->
            !takesTextAlike(part)
                && part.children().stream()
                    .anyMatch(arg -> arg instanceof Expr.ColumnRef ref && isWidened.test(ref)));
  }

  /** Whether it gives the same for a value and for that value's text. */
  private static boolean takesTextAlike(Expr part) {
    if (part instanceof Expr.Operation operation) {
      return operation.operator() == Operator.IS_NULL
          || (operation.operator() == Operator.CAST && operation.type().equals(Type.STRING));
    }
    return part instanceof Expr.Aggregate aggregate
        && aggregate.function() == Expr.Aggregate.Function.COUNT;
  }
}
