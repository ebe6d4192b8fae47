package io.qcc.cluster.faults;

import io.qcc.store.Invocation;
import io.qcc.store.Procedure;
import io.qcc.store.ProcedureCall;
import io.qcc.store.Rows;
import io.qcc.store.Table;
import io.qcc.store.Workspace;

/**
 * Stores random bytes, which cannot be compressed. The log holds only their seed, so a node that is
 * sent that many bytes was sent a snapshot.
 */
final class Padding implements Procedure {
  static final int ROW_BYTES = 250_000;

  static ProcedureCall setUp() {
    return ProcedureCall.sql("create table padding (id bigint primary key, bytes blob)");
  }

  static ProcedureCall call(long row) {
    return ProcedureCall.of("pad", 1, row);
  }

  @Override
  public Rows rows(Invocation call) {
    return Rows.writing(call.table("padding"), call.getLong(0));
  }

  @Override
  public Object run(Workspace txn, Invocation call) {
    byte[] bytes = new byte[ROW_BYTES];
    call.random().nextBytes(bytes);
    Table padding = call.table("padding");
    txn.upsert(padding, call.getLong(0)).set(padding.column("bytes"), bytes);
    return null;
  }
}
