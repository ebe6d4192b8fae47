package io.qcc.store.command;

import io.qcc.store.schema.Schema;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * A reply whose rows come from an iterator. It takes the parts of a {@code Result}, since that type
 * lies above this package.
 */
public record RowsReply(
    List<Schema.Field> columns,
    OptionalLong changedRows,
    Iterator<List<@Nullable Object>> rows,
    Runnable closer)
    implements ClientSession.Reply {
  @Override
  public @Nullable List<@Nullable Object> next() {
    return rows.hasNext() ? rows.next() : null;
  }

  @Override
  public void close() {
    closer.run();
  }
}
