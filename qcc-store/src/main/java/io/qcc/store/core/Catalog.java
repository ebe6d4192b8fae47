package io.qcc.store.core;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.table.Layout;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.StoreVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One version of a store's tables, indexes and views, by their names in any letter case. Immutable.
 * A change gives a new version, at a cost that follows the tables concerned.
 */
public final class Catalog {
  private static final int MAX_TABLES_TO_SUGGEST = 256;
  private static final AtomicLong VERSIONS = new AtomicLong();

  /**
   * Higher than that of the catalog that it was made from. No two catalogs share a version, not
   * even those that transactions make for themselves.
   */
  public final long version = VERSIONS.incrementAndGet();

  public final NameMap<TableDescriptor> tables;

  /** The indexes and views, each as the SQL that made it. */
  public final NameMap<String> definitions;

  /** The name that each table has in this version, by its id as a text. */
  private final NameMap<String> namesById;

  private Catalog(
      NameMap<TableDescriptor> tables, NameMap<String> definitions, NameMap<String> namesById) {
    this.tables = tables;
    this.definitions = definitions;
    this.namesById = namesById;
  }

  /** Returns the catalog of a store that is being opened. */
  static Catalog of(NameMap<TableHandle> tables, NameMap<String> definitions) {
    Catalog catalog = new Catalog(NameMap.empty(), definitions, NameMap.empty());
    for (TableHandle table : tables.values()) {
      catalog = catalog.withEntry(table, table.keyLayout, List.of());
    }
    for (TableHandle table : tables.values()) {
      catalog = catalog.withForeignKeysOf(table);
    }
    return catalog;
  }

  /** Returns a table under whatever name it has in this version, or null if it is not here. */
  public @Nullable TableDescriptor find(TableHandle table) {
    String name = namesById.get(idOf(table));
    TableDescriptor found = name == null ? null : tables.get(name);
    return found != null && found.handle() == table ? found : null;
  }

  /** Does the same for a table that is known to be here. */
  public TableDescriptor entryOf(TableHandle table) {
    return Objects.requireNonNull(find(table));
  }

  /**
   * Returns the base of the scheduler's keys that stand for a name: its table's, or else one of the
   * name's own. Whoever changes what a name stands for holds those keys, as they are before the
   * change. So a holder that still finds the same base in its turn has the name to itself.
   */
  public long keyBaseOf(String name) {
    TableDescriptor table = tables.get(name);
    return table != null ? table.handle().keyBase : TableHandle.keyBaseOf(name);
  }

  public Set<Long> keyBasesOf(Collection<String> names) {
    return names.stream().map(this::keyBaseOf).collect(Collectors.toSet());
  }

  /** Returns the table of this name, or throws. */
  public TableDescriptor table(String name) {
    TableDescriptor table = tables.get(name);
    if (table != null) {
      return table;
    }
    // To compare the name with every table would make a mistake cost more as the catalog grows.
    List<String> candidates =
        tables.size() > MAX_TABLES_TO_SUGGEST
            ? List.of()
            : tables.keySet().stream()
                .filter(each -> !StoreVersion.isReservedForLog(each))
                .toList();
    throw definitions.containsKey(name)
        ? Refusal.WRONG_OBJECT_TYPE.of(
            name, name + " is a view or an index, and here a table is needed")
        : Refusal.UNDEFINED_TABLE.of(
            name, "There is no table " + name + Spelling.suggest(name, candidates));
  }

  /** Whether no table, index or view has this name. */
  public boolean isFree(String name) {
    return !tables.containsKey(name) && !definitions.containsKey(name);
  }

  public void requireFree(String name) {
    if (!isFree(name)) {
      throw Refusal.DUPLICATE_TABLE.of(name, "The name " + name + " is taken");
    }
  }

  /** Returns this with a new table, or throws if the table's schema does not fit in. */
  public Catalog withNewTable(TableHandle table) {
    Schema schema = table.keyLayout.schema;
    requireFree(schema.name());
    if (schema.columns().isEmpty() || (!schema.isFact() && schema.key().isEmpty())) {
      throw Refusal.INVALID_TABLE_DEFINITION.of(
          schema.name(),
          "Table " + schema.name() + " needs " + (schema.isFact() ? "a column" : "a key"));
    }
    schema.references().forEach(reference -> requireFits(schema, reference));
    return withEntry(table, table.keyLayout, List.of()).withForeignKeysOf(table);
  }

  /** Whether the columns of a table's reference can hold the key that they refer to. */
  public boolean fits(Schema schema, Schema.Reference reference) {
    Schema parent = parentOf(schema, reference);
    return !parent.isFact()
        && typesOf(schema, reference.columns()).equals(typesOf(parent, parent.key()));
  }

  public void requireFits(Schema schema, Schema.Reference reference) {
    if (!fits(schema, reference)) {
      throw Refusal.INVALID_FOREIGN_KEY.of(
          schema.name(),
          "The columns "
              + reference.columns()
              + " must have the types of a dimension's key, and "
              + parentOf(schema, reference)
              + " has no such key");
    }
  }

  /** Returns this with a table's next layout, which may have another name that is free. */
  public Catalog withLayout(TableHandle table, Layout layout) {
    Catalog unlinked = withoutForeignKeysOf(table);
    Catalog rest = unlinked.withoutEntry(table);
    rest.requireFree(layout.name());
    return rest.withEntry(table, layout, unlinked.entryOf(table).incoming())
        .withForeignKeysOf(table);
  }

  /** Returns this without a table, or throws if another table refers to it. */
  public Catalog withoutTable(TableHandle table) {
    for (ForeignKey key : entryOf(table).incoming()) {
      if (key.child() != table) {
        throw Obstacle.DEPENDENT_OBJECTS.of(
            table.name,
            "Table " + key.child().name + " refers to " + table.name + ": drop that first");
      }
    }
    return withoutForeignKeysOf(table).withoutEntry(table);
  }

  public Catalog withDefinition(String name, String sql) {
    requireFree(name);
    return new Catalog(tables, definitions.with(name, sql), namesById);
  }

  /** Returns this without a definition, unless its name has come to stand for another. */
  public Catalog withoutDefinition(String name, String sql) {
    return sql.equals(definitions.get(name))
        ? new Catalog(tables, definitions.without(name), namesById)
        : this;
  }

  private Schema parentOf(Schema child, Schema.Reference reference) {
    return reference.dimension().equalsIgnoreCase(child.name())
        ? child
        : table(reference.dimension()).layout().schema;
  }

  /** Adds a table whose own foreign keys are not linked yet. */
  private Catalog withEntry(TableHandle table, Layout layout, List<ForeignKey> incoming) {
    return new Catalog(
        tables.with(layout.name(), new TableDescriptor(table, layout, List.of(), incoming)),
        definitions,
        namesById.with(idOf(table), layout.name()));
  }

  private Catalog withoutEntry(TableHandle table) {
    return new Catalog(
        tables.without(entryOf(table).name()), definitions, namesById.without(idOf(table)));
  }

  private Catalog withLinks(
      TableDescriptor table, List<ForeignKey> outgoing, List<ForeignKey> incoming) {
    TableDescriptor linked =
        new TableDescriptor(table.handle(), table.layout(), outgoing, incoming);
    return new Catalog(tables.with(table.name(), linked), definitions, namesById);
  }

  private Catalog withForeignKeysOf(TableHandle table) {
    Catalog next = this;
    Layout layout = entryOf(table).layout();
    for (Constraint.ForeignKey named : layout.constraints(Constraint.ForeignKey.class).toList()) {
      Schema.Reference reference = named.reference();
      if (reference.enforced()) {
        next =
            next.withForeignKey(
                new ForeignKey(
                    named.name(),
                    table,
                    layout.numbersOf(reference.columns()),
                    table(reference.dimension()).handle()));
      }
    }
    return next;
  }

  private Catalog withForeignKey(ForeignKey key) {
    TableDescriptor child = entryOf(key.child());
    Catalog next = withLinks(child, plus(child.outgoing(), key), child.incoming());
    // It is looked up afterwards, since a table may refer to itself.
    TableDescriptor parent = next.entryOf(key.parent());
    return next.withLinks(parent, parent.outgoing(), plus(parent.incoming(), key));
  }

  private Catalog withoutForeignKeysOf(TableHandle table) {
    Catalog next = this;
    for (ForeignKey key : entryOf(table).outgoing()) {
      TableDescriptor parent = next.entryOf(key.parent());
      List<ForeignKey> others =
          parent.incoming().stream().filter(other -> other.child() != table).toList();
      next = next.withLinks(parent, parent.outgoing(), others);
    }
    TableDescriptor child = next.entryOf(table);
    return next.withLinks(child, List.of(), child.incoming());
  }

  private static String idOf(TableHandle table) {
    return Integer.toString(table.id);
  }

  private static List<ForeignKey> plus(List<ForeignKey> keys, ForeignKey last) {
    List<ForeignKey> all = new ArrayList<>(keys);
    all.add(last);
    return Collections.unmodifiableList(all);
  }

  private static List<Type> typesOf(Schema schema, List<String> columns) {
    return columns.stream().map(name -> schema.columns().get(schema.indexOf(name)).type()).toList();
  }
}
