package io.qcc.store.crash;

import static io.qcc.store.crash.Step.Route.CHECKPOINT;
import static io.qcc.store.crash.Step.Route.LOG;
import static io.qcc.store.crash.Step.sql;
import static java.util.stream.IntStream.concat;
import static java.util.stream.IntStream.range;

import io.qcc.store.Rows;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Type;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Every kind of SQL write, DDL and load, small and large. No two steps leave the same state, so a
 * recovered store shows how far it had come.
 */
final class Script {
  /** For each index and view, a query that it serves. */
  static final Map<String, String> SERVED_QUERIES =
      Map.of(
          "by_item", "SELECT id, amount FROM orders WHERE item BETWEEN 250 AND 350",
          "by_kind", "SELECT id FROM items WHERE kind = 'kind 3'",
          "sales", "SELECT region, sum(amount) FROM orders GROUP BY region");

  private static final Csv ITEMS =
      new Csv("items", "id,kind,price", id -> id + ",kind " + id % 7 + "," + id % 90 + ".25", "id");
  private static final Csv VISITS =
      new Csv("visits", "day,item", n -> "2024-03-" + (10 + n % 20) + "," + n);

  /** Each note takes 300 bytes of a log record, so about 3,400 orders fill 1 MB. */
  private static final String ORDER_ITEMS =
      "INSERT INTO orders SELECT id + %d, 'n', id, price, lpad(kind, 300, '.') FROM items%s";

  private static final List<Step> CREATING =
      List.of(
          sql(CHECKPOINT, "CREATE TABLE regions (code VARCHAR PRIMARY KEY, name VARCHAR)"),
          sql(LOG, "INSERT INTO regions VALUES ('n', 'North'), ('s', 'South'), ('w', NULL)"),
          new Step("a large load of a new table", CHECKPOINT, s -> ITEMS.load(s, range(0, 3_800))),
          sql(
              CHECKPOINT,
              "CREATE TABLE orders (id BIGINT PRIMARY KEY, region VARCHAR REFERENCES regions,"
                  + " item BIGINT REFERENCES items, amount DECIMAL(9, 2), note VARCHAR)"),
          sql(LOG, ORDER_ITEMS.formatted(0, " WHERE id < 300")),
          sql(CHECKPOINT, "CREATE INDEX by_item ON orders (item)"),
          sql(
              CHECKPOINT,
              "CREATE MATERIALIZED VIEW sales AS"
                  + " SELECT region, sum(amount) AS total FROM orders GROUP BY region"));

  private static final List<Step> WRITING =
      List.of(
          sql(LOG, "UPDATE orders SET region = 's', amount = amount * 2 WHERE id % 3 = 0"),
          sql(LOG, "UPDATE orders SET id = 299 - id"),
          sql(CHECKPOINT, ORDER_ITEMS.formatted(1_000, "")),
          sql(LOG, "INSERT INTO orders VALUES (500, 'w', 260, 1.5, NULL), (13799, 's', 7, 2, 'x')")
              .afterRefusal("already", "INSERT INTO orders (id) VALUES (501), (500), (0)"),
          sql(LOG, "DELETE FROM orders WHERE id % 50 = 1")
              .afterRefusal("already", ORDER_ITEMS.formatted(10_000, "")),
          sql(LOG, "UPDATE orders SET note = replace(note, '.', '-') WHERE item < 3000"),
          sql(CHECKPOINT, "UPDATE orders SET id = id + 1, amount = amount + 1"),
          new Step("a body that refers to a region", LOG, Script::moveAnOrder)
              .afterRefusal("would refer", "DELETE FROM regions WHERE code <> 'w'"),
          sql(CHECKPOINT, "UPDATE orders SET note = replace(note, '-', '+')"),
          sql(LOG, "DELETE FROM orders WHERE item >= 400")
              .afterRefusal("would refer", "UPDATE orders SET item = item + 1"),
          new Step("addColumn", CHECKPOINT, s -> s.table("orders").addColumn("due", Type.DATE)),
          sql(LOG, "UPDATE orders SET due = make_date(2025, 1, 1 + id % 28)"));

  private static final List<Step> LOADING =
      List.of(
          new Step("a small load of a new table", CHECKPOINT, s -> VISITS.load(s, range(0, 40))),
          new Step("a small load with no key", LOG, s -> VISITS.load(s, range(40, 90))),
          sql(CHECKPOINT, "CREATE INDEX by_kind ON items USING inverted (kind)"),
          new Step("a small load", LOG, s -> ITEMS.load(s, range(3_800, 3_900)))
              .afterRefusal(
                  "already", s -> ITEMS.load(s, concat(range(3_800, 7_000), range(0, 1)))),
          new Step("a load of whole pages", CHECKPOINT, s -> ITEMS.load(s, range(4_000, 6_300))));

  private static final List<Step> DROPPING =
      List.of(
          sql(CHECKPOINT, "DROP INDEX by_item"),
          sql(CHECKPOINT, "DROP MATERIALIZED VIEW sales"),
          sql(CHECKPOINT, "DROP TABLE orders").afterRefusal("refers to", "DROP TABLE items"),
          sql(CHECKPOINT, "DROP TABLE visits"),
          sql(CHECKPOINT, "CREATE TABLE visits (seen BOOLEAN)"),
          // A deleted row takes five bytes of a log record, so 1 MB needs this many.
          sql(
              CHECKPOINT,
              "INSERT INTO visits SELECT a.id > 0 FROM items a, items b WHERE b.id < 35"),
          sql(CHECKPOINT, "DELETE FROM visits WHERE seen"),
          sql(CHECKPOINT, "DROP TABLE items"),
          sql(LOG, "INSERT INTO visits VALUES (false)"));

  static final List<Step> STEPS =
      Stream.of(CREATING, WRITING, LOADING, DROPPING).flatMap(List::stream).toList();

  private Script() {}

  /** Returns the state after each number of steps, from none to all, of a store in memory. */
  static List<Contents> states() {
    return Reference.STATES;
  }

  /** Runs the steps from one number up to another. */
  static void run(Store store, int from, int to) throws IOException {
    for (Step step : STEPS.subList(from, to)) {
      step.action().run(store);
    }
  }

  private static void moveAnOrder(Store store) {
    Table orders = store.table("orders");
    store.run(
        Rows.writing(orders, 10).read(store.table("regions"), "w"),
        txn -> txn.get(orders, 10).set(orders.column("region"), "w"));
  }

  /** Computed on first use, which spares the processes that only run the steps. */
  private static final class Reference {
    static final List<Contents> STATES = compute();

    private static List<Contents> compute() {
      try (Store store = Store.inMemory()) {
        List<Contents> states = new ArrayList<>(List.of(Contents.of(store)));
        for (Step step : STEPS) {
          step.action().run(store);
          states.add(Contents.of(store));
        }
        return List.copyOf(states);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
