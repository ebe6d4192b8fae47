package io.qcc.store.query;

import io.qcc.store.table.RowKey;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Values as the key of a map. A list's hash would collide for small numbers. */
final class Tuple implements Comparable<Tuple> {
  final @Nullable Object[] values;

  Tuple(@Nullable Object[] values) {
    this.values = values;
  }

  @Override
  public int compareTo(Tuple other) {
    return Arrays.compare(values, other.values, Values::compare);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tuple tuple && Arrays.equals(values, tuple.values);
  }

  @Override
  public int hashCode() {
    long hash = 0;
    for (Object value : values) {
      hash = RowKey.mix(hash + Objects.hashCode(value) + 1);
    }
    return (int) hash;
  }
}
