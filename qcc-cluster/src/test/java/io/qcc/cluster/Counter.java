package io.qcc.cluster;

import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Procedures;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Adds a step to the counter that its argument names, and gives the sum. */
class Counter implements Procedure {
  static final String TABLE = "create table counters (id integer primary key, n integer default 0)";

  private final long step;

  Counter(long step) {
    this.step = step;
  }

  static ProcedureCall next(long id) {
    return ProcedureCall.of("next", 1, id);
  }

  /** Returns a procedure that declares a counter, and gives some other result. */
  static Procedure of(Function<Invocation, Object> result) {
    return new Counter(0) {
      @Override
      public Object run(Workspace txn, Invocation call) {
        return result.apply(call);
      }
    };
  }

  static UnaryOperator<ClusterNode.Builder> by(long step) {
    return node -> node.procedures(Procedures.none().with("next", 1, new Counter(step)));
  }

  @Override
  public Rows rows(Invocation call) {
    return Rows.writing(call.table("counters"), call.getLong(0));
  }

  @Override
  public Object run(Workspace txn, Invocation call) {
    Table counters = call.table("counters");
    Row row = txn.upsert(counters, call.getLong(0));
    row.add(counters.column("n"), step);
    return row.getLong(counters.column("n"));
  }
}
