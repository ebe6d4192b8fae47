package io.qcc.store.txn;

import io.qcc.api.keys.Legend;
import io.qcc.api.keys.Mode;
import io.qcc.store.core.Catalog;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shows in a dump the names that a statement holds whole, which need not exist.
 *
 * @param names never changed
 * @param catalog the version from which their keys were made
 */
record WholeTablesLegend(HeldNames names, Catalog catalog) implements Legend {
  @Override
  public int list(int most, BiConsumer<String, Mode> listing) {
    names.all().stream()
        .limit(most)
        .forEach(
            name ->
                listing.accept(
                    KeyLabels.ofWholeTable(name),
                    names.written().contains(name) ? Mode.WRITE : Mode.READ));
    return names.all().size();
  }

  @Override
  public @Nullable String labelOf(long id) {
    String name = familyOf(id);
    return name == null ? null : KeyLabels.ofWholeTable(name);
  }

  @Override
  public @Nullable String familyOf(long id) {
    return names.all().stream()
        .filter(name -> TableStripes.isStripe(id - catalog.keyBaseOf(name)))
        .findFirst()
        .orElse(null);
  }
}
