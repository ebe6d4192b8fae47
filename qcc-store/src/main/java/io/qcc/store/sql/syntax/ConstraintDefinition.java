package io.qcc.store.sql.syntax;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A constraint as it was written, on a column or on a table. */
public sealed interface ConstraintDefinition {
  /** Returns the name after CONSTRAINT, or null. */
  @Nullable String name();

  record PrimaryKey(@Nullable String name, List<String> columns) implements ConstraintDefinition {}

  record NotNull(@Nullable String name, String column) implements ConstraintDefinition {}

  record Unique(@Nullable String name, List<String> columns) implements ConstraintDefinition {}

  /** The condition is kept as its text, which is how a schema has it. */
  record Check(@Nullable String name, String condition) implements ConstraintDefinition {}

  /** The parent's columns are none unless they were written. */
  record ForeignKey(
      @Nullable String name,
      List<String> columns,
      String parent,
      List<String> parentColumns,
      boolean enforced)
      implements ConstraintDefinition {}
}
