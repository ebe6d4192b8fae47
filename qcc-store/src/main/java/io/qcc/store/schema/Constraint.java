package io.qcc.store.schema;

import java.util.List;
import java.util.Objects;

/**
 * A rule that the rows of a table keep at every commit. Its name is unique within its table, in any
 * letter case, and is the one that a failure gives. Later releases may add kinds, so a {@code
 * switch} over them needs a default.
 *
 * @see Schema#with(Constraint)
 */
public sealed interface Constraint {
  /** {@return its name} */
  String name();

  /**
   * The columns by which a row is declared and found. None of them holds NULL.
   *
   * @param name its name
   * @param columns one or more columns
   */
  record PrimaryKey(String name, List<String> columns) implements Constraint {
    /**
     * Copies the columns.
     *
     * @param name its name
     * @param columns one or more columns
     */
    public PrimaryKey {
      columns = List.copyOf(columns);
    }
  }

  /**
   * A column that never holds NULL.
   *
   * @param name its name
   * @param column the column
   */
  record NotNull(String name, String column) implements Constraint {}

  /**
   * Columns whose values no two rows share. A row with NULL in one of them equals no other.
   *
   * @param name its name
   * @param columns one or more columns
   */
  record Unique(String name, List<String> columns) implements Constraint {
    /**
     * Copies the columns.
     *
     * @param name its name
     * @param columns one or more columns
     */
    public Unique {
      columns = List.copyOf(columns);
    }
  }

  /**
   * A condition that is never false of a row. NULL passes.
   *
   * @param name its name
   * @param condition an expression of SQL on the row's own columns, which does not read the clock
   */
  record Check(String name, String condition) implements Constraint {}

  /**
   * A reference to a dimension. It is a rule only if the reference is enforced.
   *
   * @param name its name
   * @param reference the columns, and the table that they refer to
   */
  record ForeignKey(String name, Schema.Reference reference) implements Constraint {
    /**
     * Checks that there is a reference.
     *
     * @param name its name
     * @param reference the columns, and the table that they refer to
     */
    public ForeignKey {
      Objects.requireNonNull(reference, "reference");
    }
  }
}
