package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.Typing;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.Intrinsics;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import java.math.BigDecimal;
import java.math.RoundingMode;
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
        comparable(kind, probeKeys, buildKeys),
        comparable(kind, buildKeys, probeKeys),
        residual,
        mark,
        rows);
  }

  /** Whether a node gives all the columns of an expression. */
  static boolean isOf(Expr expr, Node node) {
    return expr.sources().stream().allMatch(node::gives);
  }

  /**
   * Returns keys whose cells or objects are equal to those of the others exactly if their values
   * are.
   */
  private static List<Expr> comparable(JoinKind kind, List<Expr> keys, List<Expr> others) {
    List<Expr> converted = new ArrayList<>();
    for (int i = 0; i < keys.size(); i++) {
      Expr key = keys.get(i);
      Type other = others.get(i).type();
      boolean differ = key.type().scale() != other.scale();
      if (key.type().equals(Type.NUMERIC)
          || other.equals(Type.NUMERIC)
          || (differ && kind == JoinKind.MARK)) {
        converted.add(Intrinsics.normal(Typing.cast(key, Type.NUMERIC)));
      } else {
        converted.add(key.type().scale() < other.scale() ? widened(key, other) : key);
      }
    }
    return converted;
  }

  /** A value that the finer type cannot hold equals none of its values, and so does NULL. */
  private static Expr widened(Expr key, Type finer) {
    BigDecimal most =
        BigDecimal.valueOf(Long.MAX_VALUE, finer.scale())
            .setScale(key.type().scale(), RoundingMode.DOWN);
    Expr fits =
        Conditions.allOf(
            List.of(
                Typing.compare(Operator.LESS_OR_EQUAL, Typing.constant(most.negate()), key),
                Typing.compare(Operator.LESS_OR_EQUAL, key, Typing.constant(most))));
    return Typing.choice(List.of(fits), List.of(Typing.cast(key, finer), Expr.Constant.NULL));
  }
}
