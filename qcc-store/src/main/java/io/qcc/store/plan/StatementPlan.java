package io.qcc.store.plan;

import io.qcc.store.schema.Schema;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A statement whose names and types are resolved. */
public sealed interface StatementPlan permits ReadPlan, WritePlan {
  /** Returns the columns of its result. */
  List<Schema.Field> columns();

  /** Returns the tables that it reads. A view stands for the tables that it is made from. */
  default Set<String> reads() {
    QueryPlan query = query();
    return query == null ? Set.of() : query.reads();
  }

  /** Returns the names whose rows or definitions it changes. */
  Set<String> writes();

  /** Returns the query that it is, or that gives it its rows, if there is one. */
  default @Nullable QueryPlan query() {
    return null;
  }
}
