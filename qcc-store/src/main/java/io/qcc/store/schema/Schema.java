package io.qcc.store.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's name, columns, key and references. Immutable: each method that adds returns a new one.
 * Names ignore letter case.
 */
public final class Schema {
  /** The most columns in a table. */
  public static final int MAX_COLUMNS = 4096;

  private static final int MAX_NAME_CHARS = 1024;

  private final String name;
  private final boolean fact;
  private final List<Field> columns;
  private final List<String> key;
  private final List<Reference> references;

  private Schema(
      String name,
      boolean fact,
      List<Field> columns,
      List<String> key,
      List<Reference> references) {
    this.name = checked(name);
    this.fact = fact;
    this.columns = columns;
    this.key = key;
    this.references = references;
  }

  /**
   * {@return the start of a dimension table, which needs a key and may be referred to}
   *
   * @param name its name
   */
  public static Schema dimension(String name) {
    return new Schema(name, false, List.of(), List.of(), List.of());
  }

  /**
   * {@return the start of a fact table, which needs no key}
   *
   * @param name its name
   */
  public static Schema fact(String name) {
    return new Schema(name, true, List.of(), List.of(), List.of());
  }

  /**
   * {@return this with one more column}
   *
   * @param column its name
   * @param type its type
   */
  public Schema column(String column, Type type) {
    if (indexOf(checked(column)) >= 0) {
      throw Refusal.DUPLICATE_COLUMN.of(name, "Table " + name + " already has a column " + column);
    } else if (columns.size() == MAX_COLUMNS) {
      throw Refusal.TOO_MANY_COLUMNS.of(
          name, "A table may have at most " + MAX_COLUMNS + " columns");
    }
    Field added = new Field(column, Objects.requireNonNull(type, "type"));
    return new Schema(name, fact, plus(columns, added), key, references);
  }

  /**
   * {@return this with a key}
   *
   * @param first a column that has been added
   * @param more the key's other columns
   */
  public Schema key(String first, String... more) {
    return new Schema(name, fact, columns, known(first, more), references);
  }

  /** {@return the names of the key's columns, or none} */
  public List<String> key() {
    return key;
  }

  /**
   * {@return this with a reference that only says what the columns mean}
   *
   * @param dimension the table referred to
   * @param first the column that holds its key
   * @param more those that hold the key's other parts
   */
  public Schema reference(String dimension, String first, String... more) {
    return with(new Reference(dimension, known(first, more), false));
  }

  /**
   * {@return this with a reference whose row must exist, unless one of the columns is NULL}
   *
   * @param dimension the table referred to
   * @param first the column that holds its key
   * @param more those that hold the key's other parts
   */
  public Schema enforcedReference(String dimension, String first, String... more) {
    return with(new Reference(dimension, known(first, more), true));
  }

  /** {@return the table's name} */
  public String name() {
    return name;
  }

  /** {@return whether it is a fact table} */
  public boolean isFact() {
    return fact;
  }

  /** {@return the columns, in order} */
  public List<Field> columns() {
    return columns;
  }

  /** {@return the references to dimensions} */
  public List<Reference> references() {
    return references;
  }

  /**
   * {@return a column's place in {@link #columns}, or -1}
   *
   * @param column its name
   */
  public int indexOf(String column) {
    for (int i = 0; i < columns.size(); i++) {
      if (columns.get(i).name().equalsIgnoreCase(column)) {
        return i;
      }
    }
    return -1;
  }

  /** Schemas are equal if all their parts are, with names spelled alike. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Schema schema && parts().equals(schema.parts());
  }

  @Override
  public int hashCode() {
    return parts().hashCode();
  }

  @Override
  public String toString() {
    return name + columns + (key.isEmpty() ? "" : " key " + key);
  }

  private List<Object> parts() {
    return List.of(name, fact, columns, key, references);
  }

  private Schema with(Reference reference) {
    return new Schema(name, fact, columns, key, plus(references, reference));
  }

  private List<String> known(String first, String... more) {
    List<String> names = new ArrayList<>();
    for (String column : Stream.concat(Stream.of(first), Stream.of(more)).toList()) {
      if (indexOf(column) < 0) {
        throw Refusal.UNDEFINED_COLUMN.of(
            name, "Table " + name + " has no column " + column + "; it has " + columns);
      } else if (names.contains(columns.get(indexOf(column)).name())) {
        throw Refusal.DUPLICATE_COLUMN.of(name, "Column " + column + " is named twice");
      }
      names.add(columns.get(indexOf(column)).name());
    }
    return List.copyOf(names);
  }

  private static String checked(String name) {
    if (name.isBlank() || name.length() > MAX_NAME_CHARS || !UTF_8.newEncoder().canEncode(name)) {
      throw Refusal.INVALID_NAME.of("A name must be 1 to " + MAX_NAME_CHARS + " characters");
    }
    return name;
  }

  private static <T> List<T> plus(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }

  /**
   * A column of a table or of a result.
   *
   * @param name its name
   * @param type its type
   */
  public record Field(String name, Type type) {
    @Override
    public String toString() {
      return name + " " + type;
    }
  }

  /**
   * Columns that hold the key of a dimension's row.
   *
   * @param dimension the table referred to
   * @param columns the columns, in the order of its key
   * @param enforced whether the row must exist
   */
  public record Reference(String dimension, List<String> columns, boolean enforced) {
    /**
     * Copies the columns.
     *
     * @param dimension the table referred to
     * @param columns the columns, in the order of its key
     * @param enforced whether the row must exist
     */
    public Reference {
      columns = List.copyOf(columns);
    }
  }
}
