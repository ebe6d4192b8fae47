package io.qcc.store.sql.bind;

import io.qcc.store.table.NameMap;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A catalog's indexes and views, by their names and by the tables that they are on. Immutable. It
 * is brought up to date at a cost that follows the definitions that have changed.
 */
final class DefinitionDirectory {
  static final DefinitionDirectory EMPTY =
      new DefinitionDirectory(NameMap.empty(), NameMap.empty(), NameMap.empty());

  /** The catalog's own map, which this is a directory of. */
  private final NameMap<String> source;

  private final NameMap<StoredDefinition> byName;
  private final NameMap<NameMap<StoredDefinition>> byTable;

  private DefinitionDirectory(
      NameMap<String> source,
      NameMap<StoredDefinition> byName,
      NameMap<NameMap<StoredDefinition>> byTable) {
    this.source = source;
    this.byName = byName;
    this.byTable = byTable;
  }

  DefinitionDirectory updatedTo(NameMap<String> definitions) {
    NameMap<StoredDefinition> names = byName;
    NameMap<NameMap<StoredDefinition>> tables = byTable;
    for (String name : source.namesThatDifferIn(definitions)) {
      for (String table : Objects.requireNonNull(names.get(name)).tables()) {
        NameMap<StoredDefinition> rest = Objects.requireNonNull(tables.get(table)).without(name);
        tables = rest.isEmpty() ? tables.without(table) : tables.with(table, rest);
      }
      names = names.without(name);
    }
    for (String name : definitions.namesThatDifferIn(source)) {
      StoredDefinition added =
          new StoredDefinition(name, Objects.requireNonNull(definitions.get(name)));
      for (String table : added.tables()) {
        tables = tables.with(table, tables.getOrDefault(table, NameMap.empty()).with(name, added));
      }
      names = names.with(name, added);
    }
    return new DefinitionDirectory(definitions, names, tables);
  }

  @Nullable StoredDefinition named(String name) {
    return byName.get(name);
  }

  Collection<StoredDefinition> all() {
    return byName.values();
  }

  /** Returns a table's indexes and materialized views. */
  List<StoredDefinition> on(String table) {
    return naming(table).stream().filter(each -> !each.isPlainView()).toList();
  }

  /**
   * Returns the plain views that may read a table or a view, directly or through other views. It
   * includes any in which the name is only that of a query of WITH.
   */
  List<StoredDefinition> plainViewsOver(String name) {
    Set<StoredDefinition> found = new LinkedHashSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(name));
    while (!pending.isEmpty()) {
      for (StoredDefinition each : naming(pending.remove())) {
        if (!each.isIndex() && found.add(each)) {
          pending.add(each.name);
        }
      }
    }
    return found.stream().filter(StoredDefinition::isPlainView).toList();
  }

  private Collection<StoredDefinition> naming(String name) {
    return byTable.getOrDefault(name, NameMap.empty()).values();
  }
}
