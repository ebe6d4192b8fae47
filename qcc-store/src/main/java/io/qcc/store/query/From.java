package io.qcc.store.query;

import io.qcc.store.expr.Expr;
import io.qcc.store.table.Layout;
import io.qcc.store.table.TableVersion;
import java.util.BitSet;
import java.util.List;

/**
 * The rows that a query works on: one table is scanned, and the others are joined to it in turn.
 *
 * @param tables by their places in FROM
 * @param root the place of the table that is scanned, or -1 if there are none
 * @param filters conditions that must all hold
 */
public record From(List<TableVersion> tables, int root, List<Join> joins, List<Expr> filters) {
  /**
   * Finds the rows of a table whose keys equal some probes of the tables before it.
   *
   * @param on further conditions of a left join
   */
  public record Join(int source, boolean left, List<Expr> probes, List<Expr> keys, List<Expr> on) {}

  /** Whether a join finds at most one row, by its table's key. */
  public boolean isByKey(Join join) {
    return coverKey(join.keys, join.source, tables.get(join.source));
  }

  /** Whether a table has a key, and all its columns are among some expressions. */
  public static boolean coverKey(List<Expr> exprs, int source, TableVersion table) {
    Layout layout = table.layout;
    for (int key : layout.keyColumns) {
      if (!exprs.contains(new Expr.ColumnRef(source, key, layout.types[key]))) {
        return false;
      }
    }
    return layout.hasKey();
  }

  /** Returns the conditions that can narrow a joined table before it is probed. */
  List<Expr> localTo(Join join) {
    return (join.left ? join.on : filters)
        .stream().filter(filter -> isOnlyOf(join.source, filter)).toList();
  }

  From scanOf(Join join) {
    return new From(tables, join.source, List.of(), localTo(join));
  }

  TableVersion rootTable() {
    return tables.get(root);
  }

  static boolean isOnlyOf(int source, Expr expr) {
    BitSet sources = expr.sources();
    return sources.get(source) && sources.cardinality() == 1;
  }
}
