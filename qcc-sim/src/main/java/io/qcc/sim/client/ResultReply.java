package io.qcc.sim.client;

import io.qcc.store.Result;
import io.qcc.store.command.ClientSession;
import io.qcc.store.schema.Schema;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A result that a cluster has sent, as the reply of a session. */
final class ResultReply implements ClientSession.Reply {
  private final Result result;
  private final Iterator<List<@Nullable Object>> rows;

  ResultReply(Result result) {
    this.result = result;
    this.rows = result.iterator();
  }

  @Override
  public List<Schema.Field> columns() {
    return result.columns();
  }

  @Override
  public OptionalLong changedRows() {
    return result.changedRows();
  }

  @Override
  public @Nullable List<@Nullable Object> next() {
    return rows.hasNext() ? rows.next() : null;
  }

  @Override
  public void close() {
    result.close();
  }
}
