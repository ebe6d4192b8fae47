package io.qcc.store.session;

import io.qcc.store.core.Database;
import io.qcc.store.core.TableDescriptor;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.sql.bind.BoundCatalog;
import io.qcc.store.table.LiveTable;
import io.qcc.store.txn.StoreTransaction;
import io.qcc.store.txn.TableFork;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps a table's orders in step with its indexes. The catalog has an index as its SQL, and a table
 * has only nameless orders, each of which may serve several indexes and constraints.
 */
public final class IndexOrders {
  private IndexOrders() {}

  /**
   * Builds the orders of all indexes, for a store whose format had none. Call it before anybody
   * else sees the store.
   */
  public static void buildAll(Database database) {
    BoundCatalog bound = new BoundCatalog(database.catalog());
    for (TableDescriptor table : bound.catalog.tables.values()) {
      LiveTable rows = table.handle().state();
      StackGuard.get(() -> bound.indexesOn(table.name()))
          .forEach(index -> rows.addOrder(index.order()));
      rows.catchUp(() -> {});
    }
  }

  /**
   * Gives a table exactly the orders that it needs in the catalog as a transaction has edited it,
   * and builds those that are new. The transaction must hold the table whole.
   */
  static void align(StoreTransaction txn, BoundCatalog bound, String table, QueryBudget budget) {
    List<int[]> needed =
        bound.forVersion(txn.catalog()).indexesOn(table).stream()
            .map(IndexDefinition::order)
            .toList();
    TableFork fork = txn.fork(txn.catalog().table(table).handle());
    for (int[] order : fork.orders()) {
      if (needed.stream().noneMatch(kept -> Arrays.equals(kept, order))) {
        fork.dropOrder(order);
      }
    }
    needed.forEach(order -> fork.addOrder(order, budget::check));
    fork.catchUp(budget::check);
  }
}
