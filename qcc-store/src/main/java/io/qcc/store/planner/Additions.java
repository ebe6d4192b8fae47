package io.qcc.store.planner;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.txn.Addend;
import java.util.List;

/** Recognizes an UPDATE such as {@code SET n = n + ? WHERE id = ?}, which can accumulate. */
public final class Additions {
  private Additions() {}

  /**
   * Whether it only adds to exact numbers, and neither its amounts nor its conditions look at
   * anything of a row but its key. With RETURNING it looks at the row.
   */
  public static boolean areAllOf(WritePlan.Update update, TableDescriptor table) {
    if (update.movesRows() || update.returning() != null || !table.layout().hasKey()) {
      return false;
    }
    List<Expr> values = update.query().outputs();
    for (int i = 0; i < update.into().size(); i++) {
      int column = update.into().get(i);
      if (!addsTo(column, values.get(i + 1), table) || isConstrained(column, table)) {
        return false;
      }
    }
    for (Expr condition : update.query().filters()) {
      if (looksAtRow(condition, table)) {
        return false;
      }
    }
    return true;
  }

  private static boolean addsTo(int column, Expr value, TableDescriptor table) {
    if (!(value instanceof Expr.Operation sum) || !Addend.isExact(sum.type())) {
      return false;
    } else if (sum.operator() == Operator.ADD && isColumn(sum.args().get(1), column)) {
      return !looksAtRow(sum.args().get(0), table);
    }
    return (sum.operator() == Operator.ADD || sum.operator() == Operator.SUBTRACT)
        && isColumn(sum.args().get(0), column)
        && !looksAtRow(sum.args().get(1), table);
  }

  private static boolean isColumn(Expr expr, int column) {
    return expr instanceof Expr.ColumnRef ref && ref.column() == column;
  }

  private static boolean looksAtRow(Expr expr, TableDescriptor table) {
    return expr.contains(
        part -> part instanceof Expr.ColumnRef ref && !table.layout().isKey(ref.column()));
  }

  /** A unique value and a reference must be known before the turn. */
  private static boolean isConstrained(int column, TableDescriptor table) {
    for (UniqueColumns unique : table.layout().uniques) {
      if (contains(unique.columns(), column)) {
        return true;
      }
    }
    for (ForeignKey reference : table.outgoing()) {
      if (contains(reference.columns(), column)) {
        return true;
      }
    }
    return false;
  }

  private static boolean contains(int[] columns, int column) {
    for (int each : columns) {
      if (each == column) {
        return true;
      }
    }
    return false;
  }
}
