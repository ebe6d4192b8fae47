package io.qcc.store.command;

import io.qcc.store.schema.Schema;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** A reply with no columns, no rows and no count. */
final class EmptyReply implements ClientSession.Reply {
  @Override
  public List<Schema.Field> columns() {
    return List.of();
  }

  @Override
  public OptionalLong changedRows() {
    return OptionalLong.empty();
  }

  @Override
  public @Nullable List<@Nullable Object> next() {
    return null;
  }

  @Override
  public void close() {}
}
