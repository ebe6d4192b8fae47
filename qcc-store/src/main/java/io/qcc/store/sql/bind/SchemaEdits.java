package io.qcc.store.sql.bind;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Mention;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The changes of a schema that its own methods do not offer. Each builds the schema anew, so all of
 * its rules are checked again. Constraints keep their names, as in PostgreSQL. Columns are given as
 * the table spells them.
 */
final class SchemaEdits {
  private final Schema old;
  private final List<Schema.Field> columns;

  /** For each of the columns, the name that it has in the old schema. */
  private final List<String> oldNames;

  private final List<Constraint> constraints;
  private String name;
  private boolean fact;

  private SchemaEdits(Schema old) {
    this.old = old;
    this.columns = new ArrayList<>(old.columns());
    this.oldNames = new ArrayList<>(columns.stream().map(Schema.Field::name).toList());
    this.constraints = new ArrayList<>(old.constraints());
    this.name = old.name();
    this.fact = old.isFact();
  }

  /** Follows the rename of a table, which may be this one, or one that it refers to, or both. */
  static Schema renameTable(Schema schema, String from, String to) {
    SchemaEdits edits = new SchemaEdits(schema);
    edits.name = schema.name().equalsIgnoreCase(from) ? to : schema.name();
    edits.constraints.replaceAll(
        each ->
            each instanceof Constraint.ForeignKey key
                    && key.reference().dimension().equalsIgnoreCase(from)
                ? foreignKey(key, to, key.reference().columns())
                : each);
    return edits.build();
  }

  static Schema renameColumn(Schema schema, String from, String to) {
    SchemaEdits edits = new SchemaEdits(schema);
    int number = schema.indexOf(from);
    edits.columns.set(number, new Schema.Field(to, schema.columns().get(number).type()));
    edits.constraints.replaceAll(each -> withColumnRenamed(each, from, to));
    return edits.build();
  }

  static Schema renameConstraint(Schema schema, String from, String to) {
    List<Constraint> others = schema.without(from).constraints();
    SchemaEdits edits = new SchemaEdits(schema);
    edits.constraints.replaceAll(
        each -> others.contains(each) ? each : copy(each, to, column -> column));
    return edits.build();
  }

  static Schema retype(Schema schema, String column, Type type) {
    SchemaEdits edits = new SchemaEdits(schema);
    edits.columns.set(schema.indexOf(column), new Schema.Field(column, type));
    return edits.build();
  }

  /** Each constraint that names the column goes with it. */
  static Schema dropColumn(Schema schema, String column) {
    SchemaEdits edits = new SchemaEdits(schema);
    edits.columns.remove(schema.indexOf(column));
    edits.oldNames.remove(column);
    edits.constraints.removeIf(each -> names(each, column));
    return edits.build();
  }

  /** As in CREATE TABLE, a table with a key is a dimension, and one without is a fact table. */
  static Schema kindByKey(Schema schema) {
    SchemaEdits edits = new SchemaEdits(schema);
    edits.fact = schema.key().isEmpty();
    return edits.build();
  }

  /** Whether a constraint has a column among its own, or in its condition. */
  static boolean names(Constraint constraint, String column) {
    if (constraint instanceof Constraint.PrimaryKey key) {
      return key.columns().contains(column);
    } else if (constraint instanceof Constraint.NotNull notNull) {
      return notNull.column().equals(column);
    } else if (constraint instanceof Constraint.Unique unique) {
      return unique.columns().contains(column);
    } else if (constraint instanceof Constraint.Check check) {
      return RenamedText.ofCondition(check.condition()).mentionsColumn(column);
    }
    return ((Constraint.ForeignKey) constraint).reference().columns().contains(column);
  }

  private Schema build() {
    Schema schema = fact ? Schema.fact(name) : Schema.dimension(name);
    for (int i = 0; i < columns.size(); i++) {
      Schema.Field column = columns.get(i);
      schema =
          schema
              .column(column.name(), column.type())
              .withDefaultSql(column.name(), old.defaultSql(oldNames.get(i)).orElse(null));
    }
    for (Constraint constraint : constraints) {
      schema = schema.with(constraint);
    }
    return old.identity().isEmpty() || schema.key().isEmpty()
        ? schema
        : schema.identity(schema.key().get(0), old.identity().get());
  }

  private static Constraint withColumnRenamed(Constraint constraint, String from, String to) {
    if (constraint instanceof Constraint.Check check) {
      RenamedText condition = RenamedText.ofCondition(check.condition());
      return new Constraint.Check(check.name(), condition.with(Mention.Kind.COLUMN, from, to));
    }
    return copy(constraint, constraint.name(), column -> column.equals(from) ? to : column);
  }

  private static Constraint copy(Constraint old, String name, UnaryOperator<String> rename) {
    if (old instanceof Constraint.PrimaryKey key) {
      return new Constraint.PrimaryKey(name, key.columns().stream().map(rename).toList());
    } else if (old instanceof Constraint.NotNull notNull) {
      return new Constraint.NotNull(name, rename.apply(notNull.column()));
    } else if (old instanceof Constraint.Unique unique) {
      return new Constraint.Unique(name, unique.columns().stream().map(rename).toList());
    } else if (old instanceof Constraint.Check check) {
      return new Constraint.Check(name, check.condition());
    }
    Schema.Reference reference = ((Constraint.ForeignKey) old).reference();
    List<String> columns = reference.columns().stream().map(rename).toList();
    return new Constraint.ForeignKey(
        name, new Schema.Reference(reference.dimension(), columns, reference.enforced()));
  }

  private static Constraint foreignKey(
      Constraint.ForeignKey old, String parent, List<String> columns) {
    return new Constraint.ForeignKey(
        old.name(), new Schema.Reference(parent, columns, old.reference().enforced()));
  }
}
