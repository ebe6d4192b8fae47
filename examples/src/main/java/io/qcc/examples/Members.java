package io.qcc.examples;

import io.qcc.store.Column;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;

/** A table with a generated key, defaults and constraints. */
final class Members {
  private Members() {}

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      Table members =
          store.createTable(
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
      Column id = members.column("id");
      Column email = members.column("email");
      Column points = members.column("points");
      long ann =
          store.call(
              Rows.create().append(members),
              txn -> txn.append(members).set(email, "ann@example.com").getLong(id));
      store.run(
          Rows.create().accumulate(members, ann), txn -> txn.accumulate(members, ann, points, -3));

      try {
        store.run(Rows.writing(members, ann), txn -> txn.get(members, ann).add(points, -11));
      } catch (ConstraintException refused) {
        System.out.println("member " + ann + ": " + refused.constraint().orElseThrow());
      }
    }
  }
}
