package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.Alteration;
import io.qcc.store.sql.syntax.ConstraintDefinition;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.table.StoreVersion;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Binds CREATE, ALTER and DROP. */
final class SchemaBinder {
  private final BindContext context;
  private final Catalog catalog;

  SchemaBinder(BindContext context) {
    this.context = context;
    this.catalog = context.catalog();
  }

  /** A table with a key is a dimension, and one without is a fact table. */
  WritePlan createTable(Statement.CreateTable create) {
    List<ConstraintDefinition> all = ConstraintBinder.allOf(create.columns(), create.constraints());
    boolean hasKey =
        all.stream().anyMatch(ConstraintDefinition.PrimaryKey.class::isInstance)
            || create.columns().stream().anyMatch(column -> column.identity() != null);
    Schema start = hasKey ? Schema.dimension(create.name()) : Schema.fact(create.name());
    Schema schema = ConstraintBinder.extend(start, create.columns(), create.constraints(), context);
    boolean isSkipped = create.ifNotExists() && catalog.tables.containsKey(create.name());
    for (ConstraintDefinition constraint : all) {
      if (!isSkipped && constraint instanceof ConstraintDefinition.ForeignKey reference) {
        ConstraintBinder.requireNamesKey(reference, schema, context);
      }
    }
    return new WritePlan.CreateTable(schema, create.ifNotExists());
  }

  static WritePlan createTableAs(Statement.CreateTableAs create, QueryPlan query) {
    List<Schema.Field> fields = query.columns();
    List<String> names = create.columns();
    if (names.size() > fields.size()) {
      throw Refusal.SYNTAX_ERROR.of(
          create.name(), "There are " + names.size() + " names for " + fields.size() + " columns");
    }
    Schema schema = Schema.fact(create.name());
    for (int i = 0; i < fields.size(); i++) {
      Schema.Field field = fields.get(i);
      schema = schema.column(i < names.size() ? names.get(i) : field.name(), field.type());
    }
    List<Integer> all = IntStream.range(0, fields.size()).boxed().toList();
    return new WritePlan.CreateTableAs(
        new WritePlan.CreateTable(schema, create.ifNotExists()),
        new WritePlan.InsertSelect(create.name(), all, query, null, null),
        create.withData());
  }

  WritePlan alterTable(Statement.AlterTable alter) {
    return AlterBinder.bind(alter, context);
  }

  WritePlan createIndex(Statement.CreateIndex create) {
    IndexDefinition index = bindIndex(create.name(), create, catalog);
    return new WritePlan.CreateDefinition(
        create.name(), create.ifNotExists(), context.text(), Set.of(create.table()), null, index);
  }

  WritePlan createView(Statement.CreateView create) {
    QueryPlan query = bindView(create.name(), create, context).query();
    return new WritePlan.CreateDefinition(
        create.name(), create.ifNotExists(), context.text(), query.reads(), query, null);
  }

  WritePlan createPlainView(Statement.CreatePlainView create) {
    return new ViewBinder(context).create(create);
  }

  WritePlan drop(Statement.Drop drop) {
    return switch (drop.kind()) {
      case TABLE -> dropTable(drop);
      case INDEX, VIEW, MATERIALIZED_VIEW -> dropDefinition(drop);
    };
  }

  static IndexDefinition bindIndex(String name, Statement.CreateIndex create, Catalog catalog) {
    TableDescriptor table = catalog.table(create.table());
    Scope scope = new Scope();
    scope.addTable(table.name(), table.layout().schema);
    List<Integer> columns =
        create.columns().stream().map(column -> scope.column(null, column).column()).toList();
    String method = Objects.requireNonNullElse(create.method(), "ordered");
    boolean inverted = method.equals("inverted") || method.equals("bitmap");
    if (inverted ? columns.size() > 1 : !(method.equals("ordered") || method.equals("btree"))) {
      throw Refusal.NOT_SUPPORTED.of(
          table.name(), "An index is USING ordered, on any columns, or USING inverted, on one");
    }
    return new IndexDefinition(name, table.handle().id, columns, inverted);
  }

  static Relation.View bindView(String name, Statement.CreateView create, BindContext context) {
    QueryPlan query = SelectBinder.bindView(create.query(), context);
    return new Relation.View(schemaOf(name, query.columns()), query);
  }

  /** Returns a view's schema, or throws if the names would not do for a table. */
  static Schema schemaOf(String name, List<Schema.Field> columns) {
    Schema schema = Schema.fact(name);
    for (Schema.Field column : columns) {
      schema = schema.column(column.name(), column.type());
    }
    return schema;
  }

  private WritePlan dropTable(Statement.Drop drop) {
    if (drop.behavior() == Statement.Drop.Behavior.RESTRICT) {
      requireNoViewOn(drop.name());
    }
    List<WritePlan> cascade = new ArrayList<>();
    if (drop.behavior() == Statement.Drop.Behavior.CASCADE
        && catalog.tables.containsKey(drop.name())) {
      cascade.addAll(dropReferencesTo(drop.name()));
      cascade.add(new ViewBinder(context).dropOver(drop.name(), true, List.of()));
    }
    return new WritePlan.DropTable(drop.name(), drop.ifExists(), cascade);
  }

  private void requireNoViewOn(String name) {
    TableDescriptor table = context.catalog().tables.get(name);
    List<Relation.View> views = table == null ? List.of() : context.bound().viewsOn(table.name());
    if (!views.isEmpty()) {
      throw Refusal.DEPENDENT_OBJECTS.of(
          name,
          "The materialized view "
              + views.get(0).schema().name()
              + " is on table "
              + name
              + ": drop it first, or leave out RESTRICT");
    }
  }

  /** Returns a migration for each other table that has enforced references to one. */
  private List<WritePlan.AlterTable> dropReferencesTo(String name) {
    TableDescriptor parent = context.catalog().tables.get(name);
    Map<String, List<Alteration>> byChild = new TreeMap<>();
    for (ForeignKey key : parent == null ? List.<ForeignKey>of() : parent.incoming()) {
      if (key.child() != key.parent()) {
        byChild
            .computeIfAbsent(
                context.catalog().entryOf(key.child()).name(), child -> new ArrayList<>())
            .add(new Alteration.DropConstraint(key.name(), false));
      }
    }
    List<WritePlan.AlterTable> migrations = new ArrayList<>();
    byChild.forEach(
        (child, drops) ->
            migrations.add(
                AlterBinder.bind(new Statement.AlterTable(child, false, drops), context)));
    return migrations;
  }

  private WritePlan dropDefinition(Statement.Drop drop) {
    DefinitionDirectory directory = context.bound().directory();
    StoredDefinition found = directory.named(drop.name());
    if (found != null && isDroppedBy(found, drop)) {
      boolean cascade = drop.behavior() == Statement.Drop.Behavior.CASCADE;
      return found.isIndex()
          ? new WritePlan.DropDefinition(found.name, found.sql, found.tables())
          : new ViewBinder(context).dropOver(found.name, cascade, List.of(found));
    } else if (drop.ifExists()) {
      return new WritePlan.DropDefinition(drop.name(), null, Set.of());
    } else if (found != null && found.isPlainView()) {
      throw Refusal.WRONG_OBJECT_TYPE.of(found.name, found.name + " is a view: use DROP VIEW");
    }
    List<String> known =
        directory.all().stream()
            .filter(definition -> isDroppedBy(definition, drop))
            .map(definition -> definition.name)
            .filter(name -> !StoreVersion.isReservedForLog(name))
            .toList();
    throw Refusal.UNDEFINED_OBJECT.of(
        "There is no "
            + (drop.kind() == Statement.ObjectKind.INDEX ? "index " : "view ")
            + drop.name()
            + Spelling.suggest(drop.name(), known));
  }

  /** DROP VIEW also drops a materialized view, as it did in release 0.1.0. */
  private static boolean isDroppedBy(StoredDefinition definition, Statement.Drop drop) {
    return definition.kind() == drop.kind()
        || (drop.kind() == Statement.ObjectKind.VIEW && !definition.isIndex());
  }
}
