package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.Arrays;

/** A table with a generated key, defaults and constraints. */
final class Members {
  private Members() {}

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      Table members = createMembers(store);
      Column points = members.column("points");
      long ann = join(store, members, "ann@example.com");
      addPoints(store, members, ann, -3);
      doublePoints(store, members, new long[] {ann});
      try {
        addPoints(store, members, ann, -15);
      } catch (ConstraintException refused) {
        long left =
            store.call(Rows.reading(members, ann), txn -> txn.get(members, ann).getLong(points));
        System.out.println(
            "member " + ann + ": " + refused.constraint().orElseThrow() + "; " + left + " points");
      }
    }
  }

  private static Table createMembers(Store store) {
    return store.createTable(
        Schema.dimension("members")
            .column("id", Type.INTEGER)
            .column("email", Type.STRING)
            .column("points", Type.INTEGER)
            .column("joined", Type.TIMESTAMPTZ)
            .identity("id")
            .notNull("email", "points")
            .unique("email")
            .withDefault("points", 10)
            .withDefaultSql("joined", "now()")
            .check("no_debt", "points >= 0"));
  }

  /** Adds a member, and returns the key that was generated. */
  private static long join(Store store, Table members, String address) {
    Column id = members.column("id");
    Column email = members.column("email");
    return store.call(
        Rows.create().append(members), txn -> txn.append(members).set(email, address).getLong(id));
  }

  private static void addPoints(Store store, Table members, long id, long amount) {
    Column points = members.column("points");
    store.run(
        Rows.create().accumulate(members, id), txn -> txn.accumulate(members, id, points, amount));
  }

  private static void doublePoints(Store store, Table members, long[] ids) {
    Column points = members.column("points");
    boolean[] written = new boolean[ids.length];
    Arrays.fill(written, true);
    store.run(
        Rows.create().addAll(members, ids, written, ids.length),
        txn -> {
          long[] values = new long[ids.length];
          txn.getLongs(points, ids, values, ids.length);
          Arrays.setAll(values, i -> 2 * values[i]);
          txn.setLongs(points, ids, values, ids.length);
        });
  }
}
