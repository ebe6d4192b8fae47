package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Alteration;
import io.qcc.store.sql.syntax.ColumnDefinition;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.value.Widening;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Binds one ALTER TABLE. Its actions are made in their written order on a {@link TableDraft}, so
 * each sees what those before it have done, and no row is touched until all have been accepted.
 */
final class AlterBinder implements Alteration.Visitor {
  /** Each action makes the whole schema anew, so their number is bounded. */
  private static final int MAX_ACTIONS = 256;

  private final TableDraft draft;

  private AlterBinder(TableDraft draft) {
    this.draft = draft;
  }

  static WritePlan.AlterTable bind(Statement.AlterTable alter, BindContext context) {
    if (alter.actions().size() > MAX_ACTIONS) {
      throw Refusal.LIMIT_EXCEEDED.of(
          alter.table(), "ALTER TABLE takes at most " + MAX_ACTIONS + " actions: split it");
    } else if (alter.ifExists() && context.catalog().isFree(alter.table())) {
      return new WritePlan.AlterTable(alter.table(), Set.of(), List.of(), Map.of());
    }
    TableDraft draft = new TableDraft(context.catalog().table(alter.table()), context);
    AlterBinder binder = new AlterBinder(draft);
    for (Alteration action : alter.actions()) {
      context.budget().check();
      action.accept(binder);
    }
    return draft.finish();
  }

  /** The load must see to it that an unsettled column which ceases to be text holds no value. */
  static WritePlan.AlterTable bindForLoad(
      String table, Map<String, Type> types, BindContext context) {
    TableDraft draft = new TableDraft(context.catalog().table(table), context);
    AlterBinder binder = new AlterBinder(draft);
    types.forEach(
        (column, type) -> {
          int number = binder.schema().indexOf(column);
          if (draft.layout().isUnsettled(number) && !type.equals(Type.STRING)) {
            binder.retype(number, type, new Expr.Constant(null, type));
          } else {
            binder.visit(new Alteration.SetType(column, type));
          }
        });
    return draft.finish();
  }

  @Override
  public void visit(Alteration.RenameTable rename) {
    Dependents dependents = draft.dependents();
    draft.renameTo(rename.to());
    draft.follow(catalog -> dependents.afterRenamingTable(catalog, rename.to()));
  }

  @Override
  public void visit(Alteration.RenameColumn rename) {
    String from = fieldOf(rename.column()).name();
    Dependents dependents = draft.dependents();
    draft.change(SchemaEdits.renameColumn(schema(), from, rename.to()));
    draft.follow(catalog -> dependents.afterRenamingColumn(catalog, from, rename.to()));
  }

  @Override
  public void visit(Alteration.RenameConstraint rename) {
    draft.change(SchemaEdits.renameConstraint(schema(), rename.constraint(), rename.to()));
  }

  @Override
  public void visit(Alteration.AddColumn add) {
    if (add.ifNotExists() && schema().indexOf(add.column().field().name()) >= 0) {
      return;
    }
    int number = schema().columns().size();
    Dependents dependents = draft.dependents();
    extend(List.of(add.column()), List.of());
    draft.follow(dependents::afterAddingColumn);
    draft.setValue(
        number,
        add.column().identity() == null ? rules().defaultOf(number) : DefaultBinder.GENERATED);
  }

  @Override
  public void visit(Alteration.DropColumn drop) {
    if (drop.ifExists() && schema().indexOf(drop.column()) < 0) {
      return;
    }
    String column = fieldOf(drop.column()).name();
    if (schema().key().contains(column)) {
      throw Refusal.DEPENDENT_OBJECTS.of(
          schema().name(),
          "The column " + column + " is in the key " + keyName() + ": drop that constraint first");
    }
    int number = schema().indexOf(column);
    Dependents dependents = draft.dependents();
    draft.changeWithout(number, SchemaEdits.dropColumn(schema(), column));
    draft.follow(catalog -> dependents.afterDroppingColumn(catalog, number, drop.cascade()));
  }

  @Override
  public void visit(Alteration.SetType set) {
    Schema.Field old = fieldOf(set.column());
    Type type = set.type();
    if (old.type().equals(type)) {
      draft.settle(schema().indexOf(old.name()));
      return;
    } else if (!Widening.losesNothing(old.type(), type)) {
      throw Refusal.TYPE_MISMATCH.of(
          schema().name(),
          "Column "
              + old
              + " cannot become "
              + type
              + ", which could lose something: add a column, UPDATE it, and drop the old one");
    }
    int number = schema().indexOf(old.name());
    if (draft.isComputed(number)) {
      throw Refusal.NOT_SUPPORTED.of(
          schema().name(),
          "Column " + old.name() + " cannot be given a type twice in one statement");
    }
    if (type.equals(Type.STRING)) {
      draft
          .layout()
          .constraints(Constraint.Check.class)
          .forEach(check -> requireSameOfText(check, number));
    }
    retype(number, type, Typing.cast(new Expr.Slot(0, old.type()), type));
  }

  private void retype(int number, Type type, Expr value) {
    Schema.Field old = schema().columns().get(number);
    Dependents dependents = draft.dependents();
    draft.change(SchemaEdits.retype(schema(), old.name(), type));
    draft.follow(catalog -> dependents.afterWideningColumn(catalog, number, type));
    draft.setValue(number, value);
    draft.layout().constraints(Constraint.Check.class).forEach(check -> recheck(check, old.name()));
    // Two numbers may become the same double, if one is exactly that double.
    draft
        .layout()
        .constraints(Constraint.Unique.class)
        .filter(unique -> SchemaEdits.names(unique, old.name()))
        .forEach(draft::mustValidate);
  }

  @Override
  public void visit(Alteration.SetDefault set) {
    draft.change(schema().withDefaultSql(fieldOf(set.column()).name(), set.sql()));
  }

  @Override
  public void visit(Alteration.DropNotNull drop) {
    String column = fieldOf(drop.column()).name();
    if (schema().key().contains(column)) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(
          schema().name(), "The column " + column + " is in the key " + keyName());
    }
    for (Constraint.NotNull each : draft.layout().constraints(Constraint.NotNull.class).toList()) {
      if (each.column().equals(column)) {
        draft.change(schema().without(each.name()));
      }
    }
  }

  @Override
  public void visit(Alteration.AddConstraint add) {
    extend(List.of(), List.of(add.constraint()));
  }

  @Override
  public void visit(Alteration.DropConstraint drop) {
    if (!drop.ifExists()
        || schema().constraints().stream()
            .anyMatch(each -> each.name().equalsIgnoreCase(drop.constraint()))) {
      changeKeyed(schema().without(drop.constraint()));
    }
  }

  private void extend(List<ColumnDefinition> columns, List<ConstraintDefinition> constraints) {
    Schema old = schema();
    Schema next = ConstraintBinder.extend(old, columns, constraints, draft.context());
    for (ConstraintDefinition each : ConstraintBinder.allOf(columns, constraints)) {
      if (each instanceof ConstraintDefinition.ForeignKey reference) {
        ConstraintBinder.requireNamesKey(reference, next, draft.context());
      }
    }
    changeKeyed(next);
    next.constraints().stream()
        .filter(each -> !old.constraints().contains(each))
        .forEach(draft::mustValidate);
  }

  /** Makes a change in which the table may gain or lose its key. */
  private void changeKeyed(Schema next) {
    boolean keepsKind = next.key().isEmpty() == schema().key().isEmpty();
    draft.change(keepsKind ? next : SchemaEdits.kindByKey(next));
  }

  /** With another type, a condition may be refused, or be false of a value that passed. */
  private void recheck(Constraint.Check check, String column) {
    if (SchemaEdits.names(check, column)) {
      try {
        rules().condition(check.condition());
      } catch (InvalidRequestException e) {
        throw unsuited(check, Objects.requireNonNull(e.getMessage()));
      }
      draft.mustValidate(check);
    }
  }

  private void requireSameOfText(Constraint.Check check, int column) {
    if (SchemaEdits.names(check, schema().columns().get(column).name())
        && TextWidening.changes(rules().condition(check.condition()), column)) {
      throw unsuited(check, "Its condition would not mean the same of a STRING");
    }
  }

  private InvalidRequestException unsuited(Constraint.Check check, String reason) {
    return Refusal.DEPENDENT_OBJECTS.of(
        schema().name(),
        "The new type does not suit the constraint "
            + check.name()
            + ": drop that first. "
            + reason);
  }

  private RuleBinder rules() {
    return new RuleBinder(schema(), draft.context().bound(), draft.context().budget());
  }

  private Schema.Field fieldOf(String column) {
    int number = schema().indexOf(column);
    if (number < 0) {
      List<String> names = schema().columns().stream().map(Schema.Field::name).toList();
      throw Refusal.UNDEFINED_COLUMN.of(
          schema().name(),
          "Table "
              + schema().name()
              + " has no column "
              + column
              + Spelling.suggest(column, names));
    }
    return schema().columns().get(number);
  }

  private String keyName() {
    return draft.layout().keyName();
  }

  private Schema schema() {
    return draft.layout().schema;
  }
}
