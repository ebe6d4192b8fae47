package io.qcc.store.failure;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The table, constraint and key that a failure is about, in a form that can be serialized. */
final class Subject implements Serializable {
  static final Subject NONE = new Subject(null, null, List.of());

  private static final long serialVersionUID = 1;

  private final @Nullable String table;
  private final @Nullable String constraint;
  private final Serializable[] key;

  Subject(@Nullable String table, @Nullable String constraint, List<?> key) {
    this.table = table;
    this.constraint = constraint;
    this.key = key.stream().map(Serializable.class::cast).toArray(Serializable[]::new);
  }

  Optional<String> table() {
    return Optional.ofNullable(table);
  }

  Optional<String> constraint() {
    return Optional.ofNullable(constraint);
  }

  List<Object> key() {
    return List.of((Object[]) key);
  }
}
