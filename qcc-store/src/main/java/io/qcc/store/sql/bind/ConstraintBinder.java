package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sqlstate.ConstraintNames;
import io.qcc.store.sqlstate.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;

/** Adds to a schema the columns and the constraints that one statement defines. */
final class ConstraintBinder {
  private final BindContext context;

  /** The names that a made one must avoid, among them those that come later in the statement. */
  private final Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  private Schema schema;

  private ConstraintBinder(Schema schema, BindContext context) {
    this.schema = schema;
    this.context = context;
  }

  /** All the columns come first, since a constraint on one may name a later one. */
  static Schema extend(
      Schema schema,
      List<ColumnDefinition> columns,
      List<ConstraintDefinition> ofTable,
      BindContext context) {
    ConstraintBinder binder = new ConstraintBinder(schema, context);
    List<ConstraintDefinition> all = allOf(columns, ofTable);
    schema.constraints().forEach(constraint -> binder.taken.add(constraint.name()));
    all.stream()
        .map(ConstraintDefinition::name)
        .filter(Objects::nonNull)
        .forEach(binder.taken::add);
    columns.forEach(binder::addColumn);
    all.stream().filter(ConstraintDefinition.PrimaryKey.class::isInstance).forEach(binder::add);
    columns.forEach(binder::addIdentity);
    all.stream()
        .filter(each -> !(each instanceof ConstraintDefinition.PrimaryKey))
        .forEach(binder::add);
    return binder.schema;
  }

  /** Returns the constraints that were written on columns, and then the others. */
  static List<ConstraintDefinition> allOf(
      List<ColumnDefinition> columns, List<ConstraintDefinition> ofTable) {
    List<ConstraintDefinition> all = new ArrayList<>();
    columns.forEach(column -> all.addAll(column.constraints()));
    all.addAll(ofTable);
    return all;
  }

  /** Throws if a reference lists columns of its parent that are not that table's key. */
  static void requireNamesKey(
      ConstraintDefinition.ForeignKey reference, Schema child, BindContext context) {
    if (reference.parentColumns().isEmpty()) {
      return;
    }
    Schema parent =
        reference.parent().equalsIgnoreCase(child.name())
            ? child
            : context.catalog().table(reference.parent()).layout().schema;
    List<Integer> named = reference.parentColumns().stream().map(parent::indexOf).toList();
    if (!named.equals(parent.key().stream().map(parent::indexOf).toList())) {
      throw Refusal.INVALID_FOREIGN_KEY.of(
          child.name(), "A reference must be to the key of " + parent);
    }
  }

  private void addColumn(ColumnDefinition column) {
    schema = schema.column(column.field().name(), column.field().type());
    if (column.defaultSql() != null) {
      schema = schema.withDefaultSql(column.field().name(), column.defaultSql());
    }
  }

  private void addIdentity(ColumnDefinition column) {
    if (column.identity() != null) {
      schema = schema.identity(column.field().name(), column.identity());
    }
  }

  private void add(ConstraintDefinition given) {
    context.budget().check();
    if (!(given instanceof ConstraintDefinition.NotNull notNull && addsNothing(notNull))) {
      schema = schema.with(bind(given));
    }
  }

  private boolean addsNothing(ConstraintDefinition.NotNull given) {
    String column = spelled(given.column());
    return given.name() == null
        && (schema.key().contains(column)
            || schema.constraints().stream()
                .anyMatch(
                    each -> each instanceof Constraint.NotNull old && old.column().equals(column)));
  }

  private Constraint bind(ConstraintDefinition given) {
    if (given instanceof ConstraintDefinition.PrimaryKey key) {
      return new Constraint.PrimaryKey(nameOf(given, List.of(), "pkey"), key.columns());
    } else if (given instanceof ConstraintDefinition.NotNull notNull) {
      String name = nameOf(given, List.of(notNull.column()), "not_null");
      return new Constraint.NotNull(name, notNull.column());
    } else if (given instanceof ConstraintDefinition.Unique unique) {
      return new Constraint.Unique(nameOf(given, unique.columns(), "key"), unique.columns());
    } else if (given instanceof ConstraintDefinition.Check check) {
      return new Constraint.Check(nameOf(given, onlyColumnIn(check), "check"), check.condition());
    }
    ConstraintDefinition.ForeignKey key = (ConstraintDefinition.ForeignKey) given;
    return new Constraint.ForeignKey(
        nameOf(given, key.columns(), "fkey"),
        new Schema.Reference(key.parent(), key.columns(), key.enforced()));
  }

  /** A CHECK is named after a column only if it names no other. */
  private List<String> onlyColumnIn(ConstraintDefinition.Check check) {
    List<Expr.ColumnRef> columns =
        new RuleBinder(schema, context.bound(), context.budget())
            .condition(check.condition())
            .columns();
    return columns.size() == 1
        ? List.of(schema.columns().get(columns.get(0).column()).name())
        : List.of();
  }

  private String nameOf(ConstraintDefinition given, List<String> columns, String suffix) {
    String name = given.name();
    if (name == null) {
      List<String> spelled = columns.stream().map(this::spelled).toList();
      name = ConstraintNames.make(schema.name(), spelled, suffix, taken::contains);
      taken.add(name);
    }
    return name;
  }

  /** A column that does not exist is left for the schema to refuse. */
  private String spelled(String column) {
    int number = schema.indexOf(column);
    return number < 0 ? column : schema.columns().get(number).name();
  }
}
