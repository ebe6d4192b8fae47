package io.qcc.store.core;

import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.sqlstate.Spelling;
import io.qcc.store.table.Layout;
import io.qcc.store.table.NameMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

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

  /** The indexes and materialized views, each as the SQL that made it. */
  public final NameMap<String> definitions;

  private Catalog(NameMap<TableDescriptor> tables, NameMap<String> definitions) {
    this.tables = tables;
    this.definitions = definitions;
  }

  /** Returns the catalog of a store that is being opened. */
  static Catalog of(NameMap<TableHandle> tables, NameMap<String> definitions) {
    Catalog catalog = new Catalog(tables.mapValues(Catalog::unlinked), definitions);
    for (TableHandle table : tables.values()) {
      catalog = catalog.withForeignKeysOf(table);
    }
    return catalog;
  }

  /** Returns the table of this name, or throws. */
  public TableDescriptor table(String name) {
    TableDescriptor table = tables.get(name);
    if (table != null) {
      return table;
    }
    // To compare the name with every table would make a mistake cost more as the catalog grows.
    Set<String> candidates = tables.size() > MAX_TABLES_TO_SUGGEST ? Set.of() : tables.keySet();
    throw definitions.containsKey(name)
        ? Refusal.WRONG_OBJECT_TYPE.of(
            name, name + " is a view or an index, and here a table is needed")
        : Refusal.UNDEFINED_TABLE.of(
            name, "There is no table " + name + Spelling.suggest(name, candidates));
  }

  /** Throws if a table, an index or a view has this name. */
  public void requireFree(String name) {
    if (tables.containsKey(name) || definitions.containsKey(name)) {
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

    for (Schema.Reference reference : schema.references()) {
      Schema parent =
          reference.dimension().equalsIgnoreCase(schema.name())
              ? schema
              : table(reference.dimension()).layout().schema;
      if (parent.isFact()
          || !typesOf(schema, reference.columns()).equals(typesOf(parent, parent.key()))) {
        throw Refusal.INVALID_FOREIGN_KEY.of(
            schema.name(),
            "The columns "
                + reference.columns()
                + " must have the types of a dimension's key, and "
                + parent
                + " has no such key");
      }
    }
    return with(unlinked(table)).withForeignKeysOf(table);
  }

  /** Returns this with more columns in a table. */
  public Catalog withLayout(Layout layout) {
    TableDescriptor old = table(layout.name());
    return with(new TableDescriptor(old.handle(), layout, old.outgoing(), old.incoming()));
  }

  /** Returns this without a table, or throws if another table refers to it. */
  public Catalog withoutTable(TableHandle table) {
    TableDescriptor dropped = table(table.name);
    for (ForeignKey key : dropped.incoming()) {
      if (key.child() != table) {
        throw Obstacle.DEPENDENT_OBJECTS.of(
            table.name,
            "Table " + key.child().name + " refers to " + table.name + ": drop that first");
      }
    }
    Catalog next = this;
    for (ForeignKey key : dropped.outgoing()) {
      TableDescriptor parent = next.table(key.parent().name);
      List<ForeignKey> others =
          parent.incoming().stream().filter(other -> other.child() != table).toList();
      next =
          next.with(
              new TableDescriptor(parent.handle(), parent.layout(), parent.outgoing(), others));
    }
    return new Catalog(next.tables.without(table.name), definitions);
  }

  public Catalog withDefinition(String name, String sql) {
    requireFree(name);
    return new Catalog(tables, definitions.with(name, sql));
  }

  /** Returns this without a definition, unless its name has come to stand for another. */
  public Catalog withoutDefinition(String name, String sql) {
    return sql.equals(definitions.get(name))
        ? new Catalog(tables, definitions.without(name))
        : this;
  }

  private Catalog with(TableDescriptor table) {
    return new Catalog(tables.with(table.name(), table), definitions);
  }

  private Catalog withForeignKeysOf(TableHandle table) {
    Catalog next = this;
    Map<String, Integer> uses = new HashMap<>();
    for (Schema.Reference reference : table.keyLayout.schema.references()) {
      if (reference.enforced()) {
        String name = table.name + "_" + String.join("_", reference.columns()) + "_fkey";
        int earlier = uses.merge(name, 1, Integer::sum) - 1;
        next =
            next.withForeignKey(
                new ForeignKey(
                    earlier == 0 ? name : name + earlier,
                    table,
                    table.keyLayout.numbersOf(reference.columns()),
                    table(reference.dimension()).handle()));
      }
    }
    return next;
  }

  private Catalog withForeignKey(ForeignKey key) {
    TableDescriptor child = table(key.child().name);
    Catalog next =
        with(
            new TableDescriptor(
                child.handle(), child.layout(), plus(child.outgoing(), key), child.incoming()));
    // It is looked up afterwards, since a table may refer to itself.
    TableDescriptor parent = next.table(key.parent().name);
    return next.with(
        new TableDescriptor(
            parent.handle(), parent.layout(), parent.outgoing(), plus(parent.incoming(), key)));
  }

  private static TableDescriptor unlinked(TableHandle table) {
    return new TableDescriptor(table, table.keyLayout, List.of(), List.of());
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
