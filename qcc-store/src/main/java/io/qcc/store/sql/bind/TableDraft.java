package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.Reshape;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.ColumnIds;
import io.qcc.store.table.Layout;
import io.qcc.store.table.NameMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A table partway through the binding of an ALTER TABLE, in a private version of the catalog. It
 * notes what the stored rows will need, and gives the plan for all the actions at once.
 */
final class TableDraft {
  private final TableDescriptor original;
  private final BindContext start;
  private BoundCatalog bound;

  /** What is to be computed for the stored rows, by the ids of the columns. */
  private final Map<Integer, Expr> values = new HashMap<>();

  private final Set<String> added = new HashSet<>();

  /** The other tables whose references follow a rename. */
  private final List<Reshape> children = new ArrayList<>();

  TableDraft(TableDescriptor table, BindContext context) {
    this.original = table;
    this.start = context;
    this.bound = context.bound();
  }

  Layout layout() {
    return bound.catalog.entryOf(original.handle()).layout();
  }

  BindContext context() {
    return new BindContext(bound, start.values(), start.open(), start.budget(), start.text());
  }

  /** Call this before a change, and {@link #follow} after it. */
  Dependents dependents() {
    return new Dependents(bound, layout());
  }

  void follow(UnaryOperator<Catalog> edit) {
    bound = bound.forVersion(edit.apply(bound.catalog));
  }

  /** Gives the table a schema that has its columns in their places, and any new ones after them. */
  void change(Schema next) {
    change(next, originsInPlace(layout(), next));
  }

  /** Keeps any later load from choosing another type for a column that has had no value yet. */
  void settle(int column) {
    Layout layout = layout();
    if (layout.isUnsettled(column)) {
      follow(catalog -> catalog.withLayout(original.handle(), layout.withSettled(column)));
    }
  }

  void changeWithout(int column, Schema next) {
    change(next, IntStream.range(0, layout().types.length).filter(i -> i != column).toArray());
  }

  /** The catalog links only enforced references, so all tables are searched for the others. */
  void renameTo(String name) {
    String old = layout().name();
    change(SchemaEdits.renameTable(layout().schema, old, name));
    for (TableDescriptor child : bound.catalog.tables.values()) {
      Schema schema = child.layout().schema;
      if (child.handle() != original.handle()
          && schema.references().stream().anyMatch(to -> to.dimension().equalsIgnoreCase(old))) {
        Schema next = SchemaEdits.renameTable(schema, old, name);
        Layout layout = child.layout().migratedTo(next, originsInPlace(child.layout(), next));
        children.add(new Reshape(child, layout, Map.of(), Set.of()));
      }
    }
  }

  /** Whether an earlier action has added a column, or has given it another type. */
  boolean isComputed(int column) {
    return values.containsKey(layout().columnIds.idOf(column));
  }

  void setValue(int column, Expr value) {
    values.put(layout().columnIds.idOf(column), value);
  }

  void mustValidate(Constraint constraint) {
    added.add(constraint.name());
  }

  /** Checks what may be wrong between two actions but not after the last, and returns the plan. */
  WritePlan.AlterTable finish() {
    Layout next = layout();
    if (next.types.length == 0) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(
          next.name(), "Table " + next.name() + " needs a column");
    }
    Reshape reshape = new Reshape(original, next, valuesByNumber(), Set.copyOf(added));
    if (reshape.changesKey()) {
      requireNoChildren();
    }
    next.constraints(Constraint.ForeignKey.class).forEach(key -> requireFits(key, reshape));
    List<Reshape> tables = new ArrayList<>();
    if (next != original.layout()) {
      tables.add(reshape);
    }
    tables.addAll(children);
    Map<String, Optional<String>> definitions =
        ViewBinder.changesIn(start.catalog(), bound.catalog);
    return new WritePlan.AlterTable(
        original.name(), namesToHold(tables, definitions.keySet()), tables, definitions);
  }

  private void change(Schema next, int[] origins) {
    Layout layout = layout();
    if (!next.equals(layout.schema)) {
      follow(catalog -> catalog.withLayout(original.handle(), layout.migratedTo(next, origins)));
    }
  }

  private static int[] originsInPlace(Layout old, Schema next) {
    return IntStream.range(0, next.columns().size())
        .map(column -> column < old.types.length ? column : ColumnIds.ABSENT)
        .toArray();
  }

  /** It leaves out a new column that is to hold NULL, which needs no page. */
  private Map<Integer, Expr> valuesByNumber() {
    Map<Integer, Expr> byNumber = new HashMap<>();
    values.forEach(
        (id, value) -> {
          int column = layout().columnIds.numberOf(id);
          boolean isNull = value instanceof Expr.Constant constant && constant.value() == null;
          if (column != ColumnIds.ABSENT
              && !(isNull && original.layout().columnIds.isAddedLater(id))) {
            byNumber.put(column, value);
          }
        });
    return byNumber;
  }

  private void requireNoChildren() {
    for (ForeignKey key : original.incoming()) {
      if (key.child() != original.handle()) {
        throw Refusal.DEPENDENT_OBJECTS.of(
            original.name(),
            "The key of table "
                + original.name()
                + " cannot change while the constraint "
                + key.name()
                + " of table "
                + start.catalog().entryOf(key.child()).name()
                + " refers to it: drop that first");
      }
    }
  }

  /** A reference that is not enforced may have outlived its parent, and so is checked only once. */
  private void requireFits(Constraint.ForeignKey key, Reshape reshape) {
    Schema schema = reshape.next().schema;
    if (added.contains(key.name())) {
      bound.catalog.requireFits(schema, key.reference());
    } else if (key.reference().enforced() && !bound.catalog.fits(schema, key.reference())) {
      throw Refusal.DEPENDENT_OBJECTS.of(
          schema.name(),
          "The columns of the constraint "
              + key.name()
              + " would not have the types of the key that they refer to: drop that first");
    }
  }

  /**
   * Returns all that the plan rests on, or that could rest on what it changes.
   *
   * <ul>
   *   <li>Whoever deletes a parent's row searches the child without holding it, so the parents of
   *       each table that changes are held, both old and new.
   *   <li>An index or a view is dropped under its name alone, and is changed by a migration of any
   *       of its tables, so the names of all that are on this table are held, and of all plain
   *       views over it.
   *   <li>A view goes with any of its tables, so those of a view that is rewritten are held.
   * </ul>
   */
  private Set<String> namesToHold(List<Reshape> tables, Set<String> rewritten) {
    Set<String> names = NameMap.setOf(List.of(layout().name()));
    tables.forEach(each -> names.addAll(each.table().withParents()));
    layout()
        .constraints(Constraint.ForeignKey.class)
        .filter(key -> added.contains(key.name()))
        .forEach(key -> names.add(key.reference().dimension()));
    for (StoredDefinition each : start.bound().definitionsOn(original.name())) {
      names.add(each.name);
      names.addAll(rewritten.contains(each.name) ? each.tables() : Set.of());
    }
    start.bound().directory().plainViewsOver(original.name()).forEach(view -> names.add(view.name));
    return names;
  }
}
