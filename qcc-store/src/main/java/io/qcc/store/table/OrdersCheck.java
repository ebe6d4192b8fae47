package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.page.Pager;
import java.util.BitSet;

/** Verifies that the stored orders of a table are sound trees of its rows. */
public final class OrdersCheck {
  private OrdersCheck() {}

  /** Throws {@link IllegalArgumentException} if one is not. Call it outside any guard. */
  public static void run(TableVersion table, Pager pager) {
    BitSet live = new BitSet();
    table.forEachRow(pager, live::set);
    for (OrderedIndex index : table.orders.all().filter(OrderedIndex::isCurrent).toList()) {
      BitSet missing = (BitSet) live.clone();
      index.check(table, pager, missing);
      // The key's order leaves out the dense rows.
      Decoder.require(missing.isEmpty() || index == table.orders.ofKey);
    }
  }
}
