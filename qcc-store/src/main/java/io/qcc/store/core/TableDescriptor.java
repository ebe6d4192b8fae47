package io.qcc.store.core;

import io.qcc.store.table.Layout;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.NameMap;
import io.qcc.store.table.RowRules;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A table as one version of the catalog has it. Immutable.
 *
 * @param outgoing the foreign keys by which it refers to tables
 * @param incoming the foreign keys by which tables refer to it
 */
public record TableDescriptor(
    TableHandle handle, Layout layout, List<ForeignKey> outgoing, List<ForeignKey> incoming) {

  public String name() {
    return layout.name();
  }

  public boolean hasForeignKeys() {
    return !outgoing.isEmpty() || !incoming.isEmpty();
  }

  /** Returns its committed rows, or null if it has since been dropped or given another layout. */
  public @Nullable LiveTable stateUnlessMigrated() {
    LiveTable state = handle.stateUnlessDropped();
    return state != null && state.layout == layout ? state : null;
  }

  /** See {@link Database#rulesOf}. */
  public RowRules rules() {
    return handle.database.rulesOf(layout);
  }

  /** Returns its name, and those of the tables that it refers to. */
  public Set<String> withParents() {
    Set<String> names = NameMap.setOf(List.of(name()));
    outgoing.forEach(key -> names.add(key.parent().name));
    return names;
  }
}
