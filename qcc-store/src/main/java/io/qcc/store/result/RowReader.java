package io.qcc.store.result;

import io.qcc.store.schema.Schema;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What all the rows of one result share, so that names are matched once. Thread-safe. */
public final class RowReader {
  private final List<Schema.Field> columns;
  private final ColumnNames names;

  /** The mapper that was last used, since all rows are mostly read as one class. */
  private volatile @Nullable RecordMapper<?> lastMapper;

  public RowReader(List<Schema.Field> columns) {
    this.columns = columns;
    this.names = new ColumnNames(columns, UnaryOperator.identity());
  }

  /** Returns a row's value in the named column, as an instance of the class or of its box. */
  public @Nullable Object value(List<@Nullable Object> row, String column, Class<?> wanted) {
    int index = names.indexOf(column, "");
    return Conversions.convert(row.get(index), columns.get(index), wanted);
  }

  public <R extends Record> R record(List<@Nullable Object> row, Class<R> type) {
    RecordMapper<?> mapper = lastMapper;
    if (mapper == null || mapper.type() != type) {
      mapper = new RecordMapper<>(type, columns);
      lastMapper = mapper;
    }
    return type.cast(mapper.map(row));
  }
}
