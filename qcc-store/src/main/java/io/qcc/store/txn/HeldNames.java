package io.qcc.store.txn;

import io.qcc.store.core.Catalog;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.table.RowKey;
import java.util.HashSet;
import java.util.Set;

/**
 * The tables, indexes and views that some work holds whole. They need not exist.
 *
 * @param written nobody else may use these in its turn
 * @param read others may read these in its turn, but not change them
 */
public record HeldNames(Set<String> written, Set<String> read) {

  public static HeldNames writing(Set<String> names) {
    return new HeldNames(names, Set.of());
  }

  Set<String> all() {
    Set<String> all = new HashSet<>(written);
    all.addAll(read);
    return all;
  }

  /** Whether its keys in one version of the catalog serve for other names in another. */
  boolean covers(Catalog catalog, HeldNames needed, Catalog later) {
    return catalog.keyBasesOf(written).containsAll(later.keyBasesOf(needed.written))
        && catalog.keyBasesOf(all()).containsAll(later.keyBasesOf(needed.read));
  }

  /** Returns the rights that it gives to the tables which exist. */
  Declaration declarationIn(Catalog catalog) {
    Declaration declared = new Declaration();
    for (String name : all()) {
      TableDescriptor table = catalog.tables.get(name);
      if (table != null) {
        declared.addPrefix(table.handle(), new RowKey(), written.contains(name));
      }
    }
    return declared;
  }
}
