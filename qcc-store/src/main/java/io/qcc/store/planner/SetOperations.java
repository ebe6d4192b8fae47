package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.expr.WindowFunction;
import io.qcc.store.expr.WindowSpec;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes each set operator with UNION ALL, grouping and windows, which are all that the operators
 * have.
 */
final class SetOperations {
  private SetOperations() {}

  static boolean isUnionAll(Relation.SetOperation set) {
    return set.all() && set.kind() == Relation.SetOperation.Kind.UNION;
  }

  static Relation.SetOperation unionAll(List<QueryPlan> inputs) {
    return new Relation.SetOperation(Relation.SetOperation.Kind.UNION, true, inputs);
  }

  /** Returns VALUES as a query for each row, which may then hold what any select list may. */
  static Relation.SetOperation asUnion(Relation.Literal values) {
    return unionAll(
        values.rows().stream().map(row -> QueryPlan.selecting(row, List.of(), List.of())).toList());
  }

  /**
   * Each row is tagged with its input, and equal rows are grouped. With ALL, the equal rows of an
   * input are numbered first, which makes each of them a row of its own.
   */
  static QueryPlan expand(Relation.SetOperation set) {
    List<QueryPlan> inputs = set.inputs();
    if (set.kind() == Relation.SetOperation.Kind.UNION) {
      Block union = new Block(QueryPlan.allOf(unionAll(inputs)));
      union.distinct = !set.all();
      return union.toPlan();
    }
    boolean excepts = set.kind() == Relation.SetOperation.Kind.EXCEPT;
    if (excepts && inputs.size() > 2) {
      inputs = List.of(inputs.get(0), QueryPlan.allOf(unionAll(inputs.subList(1, inputs.size()))));
    }
    List<QueryPlan> tagged = new ArrayList<>();
    inputs.forEach(input -> tagged.add(tagged(input, tagged.size(), set.all())));
    Block groups = new Block(QueryPlan.allOf(unionAll(tagged)));
    Expr tag = groups.outputs.get(groups.width - 1);
    int keys = groups.width - 1;
    boolean countsInputs = inputs.size() > 2;
    groups.groupBy(
        groups.outputs.subList(0, keys),
        List.of(
            new Expr.Aggregate(Expr.Aggregate.Function.MAX, tag, false, Type.INTEGER),
            new Expr.Aggregate(
                countsInputs ? Expr.Aggregate.Function.COUNT : Expr.Aggregate.Function.MIN,
                tag,
                countsInputs,
                Type.INTEGER)));
    Block result = Block.over(groups.toPlan());
    Expr last = result.outputs.get(keys);
    result.filters.add(Conditions.equal(last, Typing.constant(excepts ? 0 : inputs.size() - 1)));
    result.filters.add(
        Conditions.equal(
            result.outputs.get(keys + 1), Typing.constant(countsInputs ? inputs.size() : 0)));
    result.select(result.outputs.subList(0, set.columns().size()));
    return result.toPlan();
  }

  static Expr rowNumber(List<Expr> partition, List<Expr.SortKey> order) {
    return new Expr.Window(
        WindowFunction.Positional.ROW_NUMBER,
        List.of(),
        WindowSpec.of(partition, order),
        Type.INTEGER);
  }

  private static QueryPlan tagged(QueryPlan input, int tag, boolean numbered) {
    Block block = Block.over(input);
    List<Expr> columns = new ArrayList<>(block.outputs);
    if (numbered) {
      columns.add(rowNumber(block.outputs, List.of()));
    }
    columns.add(Typing.constant(tag));
    block.select(columns);
    return block.toPlan();
  }
}
