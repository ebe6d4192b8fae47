package io.qcc.store.sql;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a statement gives. Its rows may read a cut, which must stay open until they have been read.
 */
public record Answer(List<Schema.Field> fields, Iterator<@Nullable Object[]> rows) {
  static Answer none() {
    return new Answer(List.of(), Collections.emptyIterator());
  }

  static Answer ofText(Stream<@Nullable Object[]> rows, String... names) {
    return new Answer(
        Stream.of(names).map(name -> new Schema.Field(name, Type.STRING)).toList(),
        rows.iterator());
  }

  static Answer count(long rows) {
    return new Answer(
        List.of(new Schema.Field("count", Type.INTEGER)),
        Collections.<@Nullable Object[]>singleton(new Object[] {rows}).iterator());
  }
}
