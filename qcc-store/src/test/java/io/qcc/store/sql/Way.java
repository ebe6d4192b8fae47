package io.qcc.store.sql;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.SqlTransaction;
import io.qcc.store.Store;
import java.util.List;

/** The ways to run a change, in all of which it must mean the same. */
enum Way {
  ALONE,
  IN_A_BATCH,
  INTERACTIVE,
  IN_A_BODY;

  Result run(Store store, String sql, Object... values) {
    if (this != IN_A_BODY) {
      return run(store, Query.of(sql, values));
    }
    Rows all = Rows.create();
    store.tables().forEach(all::whole);
    return store.call(all, txn -> txn.execute(sql, values));
  }

  Result run(Store store, Query query) {
    return switch (this) {
      case ALONE -> store.execute(query);
      case IN_A_BATCH -> store.executeAll(List.of(query)).get(0);
      case INTERACTIVE -> committed(store, query);
      case IN_A_BODY -> throw new AssertionError("A body takes no Query");
    };
  }

  private static Result committed(Store store, Query query) {
    try (SqlTransaction txn = store.begin()) {
      Result result = txn.execute(query);
      txn.commit();
      return result;
    }
  }
}
