package io.qcc.store.load;

import io.qcc.store.core.Catalog;
import io.qcc.store.schema.Type;
import io.qcc.store.txn.StoreTransaction;
import java.util.Map;
import java.util.function.Consumer;

/** Gives a load the migrations of ALTER TABLE, which a package above this one carries out. */
@FunctionalInterface
public interface Retyper {
  /**
   * Changes the types of some columns, in one transaction with other work. That holds all that
   * ALTER TABLE would, and so the table and its parents.
   *
   * @param types by the names of the columns. An unsettled column may get any type, and then holds
   *     NULL, unless that type is STRING. Any other column must be widened
   * @param check is shown each catalog in which the change is planned, and may throw
   * @param before runs in the transaction's turn, before the change
   * @param after runs after the change
   */
  void retype(
      String table,
      Map<String, Type> types,
      Consumer<Catalog> check,
      Consumer<StoreTransaction> before,
      Consumer<StoreTransaction> after);
}
