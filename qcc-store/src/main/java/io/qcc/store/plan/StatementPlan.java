package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Schema;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A statement whose names and types are resolved. */
public sealed interface StatementPlan permits ReadPlan, WritePlan {
  /** Returns the columns of its result. */
  List<Schema.Field> columns();

  /** Returns the tables that it reads. A view stands for the tables that it is made from. */
  Set<String> reads();

  /** Returns the names whose rows or definitions it changes. */
  Set<String> writes();

  /** Returns its expressions, with those of the queries and views inside it. */
  default Stream<Expr> expressions() {
    return Stream.empty();
  }
}
