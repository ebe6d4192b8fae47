package io.qcc.store.core;

import io.qcc.store.failure.ConstraintException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;

/** A store's tables and definitions, by their names in any letter case. Immutable. */
public final class Catalog {
  public final SortedMap<String, TableHandle> tables;
  public final SortedMap<String, String> definitions;

  /** The enforced references. */
  public final List<Link> links = new ArrayList<>();

  Catalog(SortedMap<String, TableHandle> tables, SortedMap<String, String> definitions) {
    this.tables = tables;
    this.definitions = definitions;
    for (TableHandle child : tables.values()) {
      Layout layout = child.state().layout;
      for (Schema.Reference reference : layout.schema.references()) {
        if (reference.enforced()) {
          links.add(
              new Link(child, layout.numbersOf(reference.columns()), table(reference.dimension())));
        }
      }
    }
  }

  public TableHandle table(String name) {
    TableHandle table = tables.get(name);
    if (table == null) {
      throw noTable(name, tables.keySet(), definitions.keySet());
    }
    return table;
  }

  public static IllegalArgumentException noTable(
      String name, Set<String> tables, Set<String> definitions) {
    return new IllegalArgumentException(
        definitions.contains(name)
            ? name + " is a view or an index, and here a table is needed"
            : "There is no table " + name + Spelling.suggest(name, tables));
  }

  /** Throws unless a table of this schema may be added. */
  void checkNew(Schema schema) {
    if (tables.containsKey(schema.name()) || definitions.containsKey(schema.name())) {
      throw new IllegalArgumentException("The name " + schema.name() + " is taken");
    } else if (schema.columns().isEmpty() || (!schema.isFact() && schema.key().isEmpty())) {
      throw new IllegalArgumentException(
          "Table " + schema.name() + " needs " + (schema.isFact() ? "a column" : "a key"));
    }
    for (Schema.Reference reference : schema.references()) {
      Schema target =
          reference.dimension().equalsIgnoreCase(schema.name())
              ? schema
              : table(reference.dimension()).state().layout.schema;
      if (target.isFact()
          || !typesOf(schema, reference.columns()).equals(typesOf(target, target.key()))) {
        throw new IllegalArgumentException(
            "The columns "
                + reference.columns()
                + " must have the types of a dimension's key, and "
                + target
                + " has no such key");
      }
    }
  }

  /** Returns a table's name, and those of the tables that it refers to or is referred to by. */
  Set<String> related(String name) {
    Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    names.add(name);
    for (Link link : links) {
      if (link.child.name.equalsIgnoreCase(name) || link.parent.name.equalsIgnoreCase(name)) {
        names.addAll(List.of(link.child.name, link.parent.name));
      }
    }
    return names;
  }

  private static List<Type> typesOf(Schema schema, List<String> columns) {
    return columns.stream().map(name -> schema.columns().get(schema.indexOf(name)).type()).toList();
  }

  /** An enforced reference. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Link(TableHandle child, int[] columns, TableHandle parent) {
    public static ConstraintException broken(Layout child, Layout parent, RowKey key) {
      return new ConstraintException(
          "Table "
              + child.name()
              + " would refer to "
              + parent.describe(key)
              + ", which would not exist");
    }
  }
}
