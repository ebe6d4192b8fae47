package io.qcc.store.session;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.plan.BlockContents;
import io.qcc.store.plan.ConflictAction;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Returning;
import io.qcc.store.plan.StatementPlan;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the types that a plan converts its parameters to. A plan that had to be bound with its
 * values has no parameters left, and so tells nothing.
 */
final class ParameterTypes {
  private final List<Optional<Type>> types;
  private final Deque<Expr> pending = new ArrayDeque<>();

  private ParameterTypes(int count) {
    this.types = new ArrayList<>(Collections.nCopies(count, Optional.empty()));
  }

  static List<Optional<Type>> in(StatementPlan plan, Catalog catalog, int count) {
    ParameterTypes finder = new ParameterTypes(count);
    if (plan instanceof WritePlan.RowChange change) {
      finder.addChange(change, catalog.table(change.target()).layout().schema.columns());
    }
    finder.addBlocks(plan.query());
    while (!finder.pending.isEmpty()) {
      finder.visit(finder.pending.pop());
    }
    return Collections.unmodifiableList(finder.types);
  }

  private void addChange(WritePlan.RowChange change, List<Schema.Field> columns) {
    if (change instanceof WritePlan.InsertValues insert) {
      insert.rows().forEach(row -> assign(row, insert.into(), columns));
    } else if (change instanceof WritePlan.InsertSelect insert) {
      assign(insert.query().outputs(), insert.into(), columns);
    } else if (change instanceof WritePlan.Update update) {
      List<Expr> outputs = update.query().outputs();
      assign(outputs.subList(1, outputs.size()), update.into(), columns);
    }
    ConflictAction action = change.onConflict();
    if (action != null && action.updates()) {
      assign(action.updatedRow(), IntStream.range(0, columns.size()).boxed().toList(), columns);
      pending.addAll(action.conditions());
    }
    Returning returning = change.returning();
    if (returning != null) {
      pending.addAll(returning.outputs());
    }
    addBlocks(change.clauseSubqueries());
  }

  private void addBlocks(@Nullable QueryPlan query) {
    if (query != null) {
      BlockContents.allBlocks(query)
          .forEach(block -> pending.addAll(BlockContents.of(block).expressions()));
    }
  }

  /** A value is converted to its column's type only when it is stored, which no plan shows. */
  private void assign(List<Expr> values, List<Integer> into, List<Schema.Field> columns) {
    for (int i = 0; i < into.size(); i++) {
      note(values.get(i), columns.get(into.get(i)).type());
    }
    pending.addAll(values);
  }

  private void visit(Expr expr) {
    if (expr instanceof Expr.Operation cast && cast.operator() == Operator.CAST) {
      note(cast.children().get(0), cast.type());
    }
    note(expr, expr.type());
    pending.addAll(expr.children());
  }

  /** The first type stays, and a place is always seen before the parameter in it. */
  private void note(Expr expr, Type type) {
    if (expr instanceof Expr.Parameter parameter && types.get(parameter.number() - 1).isEmpty()) {
      types.set(parameter.number() - 1, Optional.of(type));
    }
  }
}
