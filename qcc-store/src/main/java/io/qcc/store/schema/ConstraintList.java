package io.qcc.store.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.qcc.store.sqlstate.ConstraintNames;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Checks and names what is added to the constraints of one schema, or taken from them. */
final class ConstraintList {
  private static final int MAX_NAME_CHARS = 1024;

  /** References are not refused by it, since release 0.1.0 stored any number of them. */
  private static final int MAX_CONSTRAINTS = 2 * Schema.MAX_COLUMNS;

  private final Schema schema;

  ConstraintList(Schema schema) {
    this.schema = schema;
  }

  /** Returns the constraints with one more, whose columns are spelled as the table spells them. */
  List<Constraint> plus(Constraint added) {
    if (isTaken(checkedName(added.name()))) {
      throw Refusal.DUPLICATE_OBJECT.of(
          schema.name(), "Table " + schema.name() + " already has a constraint " + added.name());
    } else if (added instanceof Constraint.PrimaryKey && !schema.key().isEmpty()) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(schema.name(), "A table has one PRIMARY KEY");
    } else if (schema.constraints().size() >= MAX_CONSTRAINTS
        && !(added instanceof Constraint.ForeignKey)) {
      throw Refusal.LIMIT_EXCEEDED.of(
          schema.name(), "A table may have at most " + MAX_CONSTRAINTS + " constraints");
    }
    return Stream.concat(schema.constraints().stream(), Stream.of(resolved(added))).toList();
  }

  List<Constraint> minus(String name) {
    if (!isTaken(name)) {
      List<String> names = schema.constraints().stream().map(Constraint::name).toList();
      throw Refusal.UNDEFINED_OBJECT.of(
          schema.name(),
          "Table " + schema.name() + " has no constraint " + name + Spelling.suggest(name, names));
    }
    return schema.constraints().stream()
        .filter(each -> !each.name().equalsIgnoreCase(name))
        .toList();
  }

  String freeName(List<String> columns, String suffix) {
    return ConstraintNames.make(schema.name(), columns, suffix, this::isTaken);
  }

  boolean hasNotNull(String column) {
    return ofKind(schema.constraints(), Constraint.NotNull.class)
        .anyMatch(each -> each.column().equals(column));
  }

  List<String> known(String first, String... more) {
    return known(Stream.concat(Stream.of(first), Stream.of(more)).toList());
  }

  /** Returns a column's name as the table spells it, or throws if there is no such column. */
  String spelled(String column) {
    int number = schema.indexOf(column);
    if (number < 0) {
      throw Refusal.UNDEFINED_COLUMN.of(
          schema.name(),
          "Table " + schema.name() + " has no column " + column + "; it has " + schema.columns());
    }
    return schema.columns().get(number).name();
  }

  static <T> Stream<T> ofKind(List<Constraint> constraints, Class<T> kind) {
    return constraints.stream().filter(kind::isInstance).map(kind::cast);
  }

  static String checkedName(String name) {
    if (name.isBlank() || name.length() > MAX_NAME_CHARS || !UTF_8.newEncoder().canEncode(name)) {
      throw Refusal.INVALID_NAME.of("A name must be 1 to " + MAX_NAME_CHARS + " characters");
    }
    return name;
  }

  /** The rest is checked when the table is made, since only the store can read SQL. */
  static String checkedSql(String expression) {
    if (!UTF_8.newEncoder().canEncode(expression)) {
      throw Refusal.INVALID_CHARACTER.of("An expression holds half a surrogate pair");
    }
    return expression;
  }

  private boolean isTaken(String name) {
    return schema.constraints().stream().anyMatch(each -> each.name().equalsIgnoreCase(name));
  }

  private Constraint resolved(Constraint given) {
    if (given instanceof Constraint.PrimaryKey key) {
      return new Constraint.PrimaryKey(key.name(), known(key.columns()));
    } else if (given instanceof Constraint.NotNull notNull) {
      return new Constraint.NotNull(notNull.name(), spelled(notNull.column()));
    } else if (given instanceof Constraint.Unique unique) {
      return new Constraint.Unique(unique.name(), known(unique.columns()));
    } else if (given instanceof Constraint.Check check) {
      return new Constraint.Check(check.name(), checkedSql(check.condition()));
    }
    Schema.Reference reference = ((Constraint.ForeignKey) given).reference();
    return new Constraint.ForeignKey(
        given.name(),
        new Schema.Reference(
            reference.dimension(), known(reference.columns()), reference.enforced()));
  }

  private List<String> known(List<String> columns) {
    if (columns.isEmpty()) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(schema.name(), "A constraint needs a column");
    }
    List<String> names = new ArrayList<>();
    for (String column : columns) {
      if (names.contains(spelled(column))) {
        throw Refusal.DUPLICATE_COLUMN.of(schema.name(), "Column " + column + " is named twice");
      }
      names.add(spelled(column));
    }
    return List.copyOf(names);
  }
}
