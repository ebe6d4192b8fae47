package io.qcc.store.schema;

import static io.qcc.store.schema.ConstraintList.checkedName;
import static io.qcc.store.schema.ConstraintList.checkedSql;
import static io.qcc.store.schema.ConstraintList.ofKind;

import io.qcc.store.sqlstate.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's name, columns, defaults and constraints. Immutable: each method that adds returns a new
 * one. Names ignore letter case. A column is added before anything that names it. A constraint that
 * is given no name gets the one that PostgreSQL would make, such as {@code accounts_email_key}.
 */
public final class Schema {
  /** The most columns in a table. */
  public static final int MAX_COLUMNS = 4096;

  private final String name;
  private final boolean fact;
  private final List<Field> columns;
  private final List<Constraint> constraints;

  /** The SQL of each default, by its column as the table spells it. */
  private final Map<String, String> defaults;

  private final @Nullable Identity identity;
  private final List<String> key;

  private Schema(
      String name,
      boolean fact,
      List<Field> columns,
      List<Constraint> constraints,
      Map<String, String> defaults,
      @Nullable Identity identity) {
    this.name = checkedName(name);
    this.fact = fact;
    this.columns = columns;
    this.constraints = constraints;
    this.defaults = defaults;
    this.key =
        ofKind(constraints, Constraint.PrimaryKey.class)
            .flatMap(each -> each.columns().stream())
            .toList();
    this.identity = key.isEmpty() ? null : identity;
    if (this.identity != null && defaults.containsKey(key.get(0))) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(
          name, "Column " + key.get(0) + " cannot both be generated and have a default");
    }
  }

  /**
   * {@return the start of a dimension table, which needs a key and may be referred to}
   *
   * @param name its name
   */
  public static Schema dimension(String name) {
    return new Schema(name, false, List.of(), List.of(), Map.of(), null);
  }

  /**
   * {@return the start of a fact table, which needs no key}
   *
   * @param name its name
   */
  public static Schema fact(String name) {
    return new Schema(name, true, List.of(), List.of(), Map.of(), null);
  }

  /**
   * {@return this with one more column}
   *
   * @param column its name
   * @param type its type
   */
  public Schema column(String column, Type type) {
    if (indexOf(checkedName(column)) >= 0) {
      throw Refusal.DUPLICATE_COLUMN.of(name, "Table " + name + " already has a column " + column);
    } else if (columns.size() == MAX_COLUMNS) {
      throw Refusal.TOO_MANY_COLUMNS.of(
          name, "A table may have at most " + MAX_COLUMNS + " columns");
    }
    Field added = new Field(column, Objects.requireNonNull(type, "type"));
    List<Field> wider = Stream.concat(columns.stream(), Stream.of(added)).toList();
    return new Schema(name, fact, wider, constraints, defaults, identity);
  }

  /**
   * {@return this with a key, in place of any that it had}
   *
   * @param first a column that has been added
   * @param more the key's other columns
   */
  public Schema key(String first, String... more) {
    List<String> known = list().known(first, more);
    if (known.equals(key)) {
      return this;
    } else if (identity != null) {
      throw Refusal.NOT_SUPPORTED.of(
          name, "The generated column " + key + " must be the whole key");
    }
    Schema keyless =
        withOnly(
            constraints.stream().filter(each -> !(each instanceof Constraint.PrimaryKey)).toList());
    String made = keyless.list().freeName(List.of(), "pkey");
    return keyless.with(new Constraint.PrimaryKey(made, known));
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
    return withReference(new Reference(dimension, list().known(first, more), false));
  }

  /**
   * {@return this with a reference whose row must exist, unless one of the columns is NULL}
   *
   * @param dimension the table referred to
   * @param first the column that holds its key
   * @param more those that hold the key's other parts
   */
  public Schema enforcedReference(String dimension, String first, String... more) {
    return withReference(new Reference(dimension, list().known(first, more), true));
  }

  /**
   * {@return this with a key that the store generates for a row that is given none}
   *
   * @param column an INTEGER column, which is or becomes the whole key
   */
  public Schema identity(String column) {
    return identity(column, Identity.BY_DEFAULT);
  }

  /**
   * {@return this with a key that the store generates}
   *
   * @param column an INTEGER column, which is or becomes the whole key
   * @param when whether a row may also be given its key
   */
  public Schema identity(String column, Identity when) {
    List<String> only = list().known(column);
    if (!columns.get(indexOf(column)).type().equals(Type.INTEGER)) {
      throw Refusal.INVALID_ARGUMENT.of(
          name, "The generated column " + column + " must be INTEGER");
    } else if (!key.isEmpty() && !key.equals(only)) {
      throw Refusal.NOT_SUPPORTED.of(
          name, "The generated column " + column + " must be the whole key, which is " + key);
    }
    List<Constraint> keyed = (key.isEmpty() ? key(column) : this).constraints;
    return new Schema(name, fact, columns, keyed, defaults, Objects.requireNonNull(when, "when"));
  }

  /** {@return when the key is generated, or nothing if it never is} */
  public Optional<Identity> identity() {
    return Optional.ofNullable(identity);
  }

  /**
   * {@return this with columns that never hold NULL}
   *
   * @param first a column
   * @param more other columns, each of which gets a constraint of its own
   */
  public Schema notNull(String first, String... more) {
    Schema next = this;
    for (String column : list().known(first, more)) {
      if (!next.list().hasNotNull(column)) {
        String made = next.list().freeName(List.of(column), "not_null");
        next = next.with(new Constraint.NotNull(made, column));
      }
    }
    return next;
  }

  /**
   * {@return this with columns whose values, taken together, no two rows share}
   *
   * @param first a column
   * @param more the other columns
   */
  public Schema unique(String first, String... more) {
    List<String> known = list().known(first, more);
    return with(new Constraint.Unique(list().freeName(known, "key"), known));
  }

  /**
   * {@return this with a condition that is never false of a row} It is read when the table is made.
   *
   * @param constraint the name that a failure gives
   * @param condition an expression of SQL on the row's columns, such as {@code balance >= 0}
   */
  public Schema check(String constraint, String condition) {
    return with(new Constraint.Check(constraint, condition));
  }

  /**
   * {@return this with a constraint of any kind, under its own name}
   *
   * @param constraint one whose name is free
   */
  public Schema with(Constraint constraint) {
    return withOnly(list().plus(constraint));
  }

  /**
   * {@return this without a constraint}
   *
   * @param constraint its name
   */
  public Schema without(String constraint) {
    return withOnly(list().minus(constraint));
  }

  /** {@return the constraints, the key and the references among them, as they were added} */
  public List<Constraint> constraints() {
    return constraints;
  }

  /**
   * {@return this with the value that a column of a new row starts with}
   *
   * @param column the column
   * @param value converted as by SQL's CAST, or null for no default
   */
  public Schema withDefault(String column, @Nullable Object value) {
    return withDefaultSql(column, value == null ? null : Literals.of(value));
  }

  /**
   * {@return this with a default that is computed} It is read when the table is made.
   *
   * @param column the column
   * @param expression SQL that names no column, such as {@code now()}, or null for no default
   */
  public Schema withDefaultSql(String column, @Nullable String expression) {
    Map<String, String> next = new HashMap<>(defaults);
    next.compute(
        list().spelled(column), (same, old) -> expression == null ? null : checkedSql(expression));
    return new Schema(name, fact, columns, constraints, next, identity);
  }

  /**
   * {@return a column's default as SQL, or nothing}
   *
   * @param column the column
   */
  public Optional<String> defaultSql(String column) {
    return Optional.ofNullable(defaults.isEmpty() ? null : defaults.get(list().spelled(column)));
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
    return ofKind(constraints, Constraint.ForeignKey.class)
        .map(Constraint.ForeignKey::reference)
        .toList();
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
    return List.of(name, fact, columns, Set.copyOf(constraints), defaults, identity());
  }

  private Schema withReference(Reference reference) {
    return with(new Constraint.ForeignKey(list().freeName(reference.columns(), "fkey"), reference));
  }

  private Schema withOnly(List<Constraint> next) {
    return new Schema(name, fact, columns, next, defaults, identity);
  }

  private ConstraintList list() {
    return new ConstraintList(this);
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
