package io.qcc.examples;

import io.qcc.store.Result;
import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Records sales while a dashboard asks for the revenue by region and month. */
final class Shop {
  private static final String REVENUE =
      """
      select region, month(sold) as month, sum(amount) as revenue
      from sales join shops on shop = id
      where sold >= ?
      group by region, month order by region, month
      """;

  private Shop() {}

  public static void main(String[] args) {
    try (Store store = Store.builder().strict().inMemory()) {
      store.execute("create table shops (id integer primary key, region varchar)");
      store.execute(
          "create table sales (shop integer references shops, sold date, amount decimal(18,2))");
      store.execute("insert into shops values (1, 'north'), (2, 'south')");
      CompletableFuture<Void> tills =
          CompletableFuture.allOf(
              CompletableFuture.runAsync(() -> sell(store, 1)),
              CompletableFuture.runAsync(() -> sell(store, 2)));
      while (!tills.isDone()) {
        dashboard(store); // each sees whole sales only, and pauses the tills for a moment
      }
      tills.join();
      System.out.println(dashboard(store));
    }
  }

  private static void sell(Store store, int shop) {
    Table sales = store.table("sales");
    // The shop is read, since the sale's reference to it is enforced.
    Rows rows = Rows.reading(store.table("shops"), shop).append(sales);
    for (int sale = 0; sale < 5_000; sale++) {
      LocalDate sold = LocalDate.of(2025, shop, 1 + sale % 28);
      store.run(
          rows,
          txn ->
              txn.append(sales)
                  .set(sales.column("shop"), shop)
                  .set(sales.column("sold"), sold)
                  .set(sales.column("amount"), new BigDecimal("2.50")));
    }
  }

  private static List<?> dashboard(Store store) {
    try (Result result = store.execute(REVENUE, LocalDate.of(2025, 1, 1))) {
      return result.toList();
    }
  }
}
