package io.qcc.store.sql.bind;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One conjunct of a CHECK, ready to be tried on a row that starts at {@code at}. Immutable. */
sealed interface RowCondition {
  /** Whether it is FALSE, and not TRUE or NULL. */
  boolean isFalseOf(long[] cells, @Nullable Object[] objects, int at);

  static RowCondition of(Expr condition) {
    if (condition instanceof Expr.Operation operation && isComparison(operation.operator())) {
      Expr left = operation.args().get(0);
      Expr right = operation.args().get(1);
      Type type = (left instanceof Expr.ColumnRef ? left : right).type();
      Operand first = Operand.of(left, type);
      Operand second = Operand.of(right, type);
      if (first != null && second != null) {
        return new OfCells(first, operation.operator(), second);
      }
    }
    List<Expr.ColumnRef> columns = condition.columns();
    return new Evaluated(columns, condition.over(columns), QueryBudget.unlimited());
  }

  private static boolean isComparison(Operator operator) {
    return List.of(Operator.EQUAL, Operator.LESS, Operator.LESS_OR_EQUAL).contains(operator);
  }

  /**
   * Compares two cells of one type, which sort as their values do. It allocates nothing, so a bound
   * on a hot row, such as {@code balance >= 0}, costs its writers next to nothing.
   */
  record OfCells(Operand left, Operator operator, Operand right) implements RowCondition {
    @Override
    public boolean isFalseOf(long[] cells, @Nullable Object[] objects, int at) {
      long first = left.cellIn(cells, at);
      long second = right.cellIn(cells, at);
      boolean holds =
          first == second
              ? operator != Operator.LESS
              : first < second && operator != Operator.EQUAL;
      return !holds && first != Cells.NULL && second != Cells.NULL;
    }
  }

  /** A column, or if that is -1, a constant. */
  record Operand(int column, long constant) {
    /** Returns null unless the expression's value is always a cell of the type, exactly. */
    static @Nullable Operand of(Expr expr, Type type) {
      if (Cells.isObject(type)) {
        return null;
      } else if (expr instanceof Expr.ColumnRef column && column.type().equals(type)) {
        return new Operand(column.column(), 0);
      }
      try {
        return expr instanceof Expr.Constant constant
            ? new Operand(-1, Cells.toCell(type, constant.value()))
            : null;
      } catch (InvalidRequestException hasNoCell) {
        return null;
      }
    }

    long cellIn(long[] cells, int at) {
      return column < 0 ? constant : cells[at + column];
    }
  }

  /** Any other condition. Its slots are the indexes of the columns. */
  record Evaluated(List<Expr.ColumnRef> columns, Expr condition, QueryBudget budget)
      implements RowCondition {
    @Override
    public boolean isFalseOf(long[] cells, @Nullable Object[] objects, int at) {
      @Nullable Object[] row = new Object[columns.size()];
      for (int i = 0; i < row.length; i++) {
        Expr.ColumnRef column = columns.get(i);
        row[i] =
            Cells.isObject(column.type())
                ? objects[at + column.column()]
                : Cells.toValue(column.type(), cells[at + column.column()]);
      }
      return Objects.equals(new Evaluator(budget).evaluate(condition, row), false);
    }
  }
}
