package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.value.Cells;
import java.util.ArrayList;
import java.util.List;

/** Makes the node for a join, by finding its keys among its conditions. */
public final class Joins {
  private Joins() {}

  public static Node of(JoinKind kind, Node probe, Node build, List<Expr> conditions, double rows) {
    List<Expr> probeKeys = new ArrayList<>();
    List<Expr> buildKeys = new ArrayList<>();
    List<Expr> residual = new ArrayList<>();
    for (Expr condition : conditions) {
      List<Expr> sides = Conditions.argsOf(condition, Operator.EQUAL);
      int first = sides.isEmpty() || isOf(sides.get(0), probe) ? 0 : 1;
      if (!sides.isEmpty() && isOf(sides.get(first), probe) && isOf(sides.get(1 - first), build)) {
        probeKeys.add(sides.get(first));
        buildKeys.add(sides.get(1 - first));
      } else {
        residual.add(condition);
      }
    }
    return onKeys(kind, probe, build, probeKeys, buildKeys, residual, Node.Join.NO_MARK, rows);
  }

  static Node onKeys(
      JoinKind kind,
      Node probe,
      Node build,
      List<Expr> probeKeys,
      List<Expr> buildKeys,
      List<Expr> residual,
      int mark,
      double rows) {
    return new Node.Join(
        kind,
        probe,
        build,
        comparable(probeKeys, buildKeys),
        comparable(buildKeys, probeKeys),
        residual,
        mark,
        rows);
  }

  /** Whether a node gives all the columns of an expression. */
  static boolean isOf(Expr expr, Node node) {
    return expr.sources().stream().allMatch(node::gives);
  }

  /**
   * Exact numbers of different scales have different cells, and a cast to either could overflow.
   */
  private static List<Expr> comparable(List<Expr> keys, List<Expr> others) {
    List<Expr> converted = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      Type own = keys.get(i).type();
      Type other = others.get(i).type();
      boolean alike = own.scale() == other.scale() && Cells.isObject(own) == Cells.isObject(other);
      converted.add(
          Intrinsics.normal(alike ? keys.get(i) : Typing.cast(keys.get(i), Type.NUMERIC)));
    }
    return converted;
  }
}
