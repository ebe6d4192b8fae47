package io.qcc.sim.tpcc;

import io.qcc.sim.workload.Tables;
import io.qcc.store.Column;
import io.qcc.store.Row;
import io.qcc.store.Store;
import io.qcc.store.Table;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import java.util.SplittableRandom;
import java.util.function.LongFunction;

/**
 * The tables of TPC-C that the two transactions touch. Money is in cents, and rates in 1/10,000.
 */
final class Warehouses {
  static final int DISTRICTS = 10;
  static final int CUSTOMERS = 3000;
  static final int ITEMS = 100_000;
  static final long DISTRICT_OPENING = 3_000_000;

  final Store store;
  final int count;
  final Table warehouse;
  final Table district;
  final Table customer;
  final Table item;
  final Table stock;
  final Table orders;
  final Table newOrder;
  final Table orderLine;
  final Table history;

  Warehouses(Store store, int count) {
    this.store = store;
    this.count = count;
    warehouse = dimension("warehouse", "w_id", "w_tax", "w_ytd");
    district = dimension("district", "d_id", "d_tax", "d_ytd", "d_next_o_id");
    customer =
        dimension("customer", "c_id", "c_discount", "c_balance", "c_ytd_payment", "c_payment_cnt");
    item = dimension("item", "i_id", "i_price");
    stock = dimension("stock", "s_id", "s_quantity", "s_ytd", "s_order_cnt", "s_remote_cnt");
    // Orders are appended to fact tables, with no key to declare: an order's number is known only
    // once the transaction runs, and the district's row guards it.
    orders = fact("orders", "o_d_id", "o_id", "o_c_id", "o_ol_cnt", "o_total");
    newOrder = fact("new_order", "no_d_id", "no_o_id");
    orderLine =
        fact(
            "order_line", "ol_d_id", "ol_o_id", "ol_number", "ol_s_id", "ol_quantity", "ol_amount");
    history = fact("history", "h_d_id", "h_c_id", "h_amount");
    fill(warehouse, count, id -> new long[] {scatter(id, 2001), DISTRICTS * DISTRICT_OPENING});
    fill(
        district,
        (long) count * DISTRICTS,
        id -> new long[] {scatter(id, 2001), DISTRICT_OPENING, 1});
    fill(
        customer,
        (long) count * DISTRICTS * CUSTOMERS,
        id -> new long[] {scatter(id, 5001), 0, 0, 0});
    fill(item, ITEMS, id -> new long[] {100 + scatter(id, 9901)});
    fill(stock, (long) count * ITEMS, id -> new long[] {10 + scatter(id, 91), 0, 0, 0});
  }

  /** Returns a table's columns, in their order. */
  static Column[] columnsOf(Table table) {
    return table.schema().columns().stream()
        .map(field -> table.column(field.name()))
        .toArray(Column[]::new);
  }

  static void set(Row row, Column[] columns, int first, long... values) {
    for (int i = 0; i < values.length; i++) {
      row.setLong(columns[first + i], values[i]);
    }
  }

  private void fill(Table table, long rows, LongFunction<long[]> values) {
    Column[] columns = columnsOf(table);
    Tables.fill(store, table, rows, id -> id, (row, id) -> set(row, columns, 1, values.apply(id)));
  }

  private Table dimension(String name, String... columns) {
    return Tables.ensure(store, withIntegers(Schema.dimension(name), columns).key(columns[0]));
  }

  private Table fact(String name, String... columns) {
    return Tables.ensure(store, withIntegers(Schema.fact(name), columns));
  }

  private static Schema withIntegers(Schema start, String... columns) {
    Schema schema = start;
    for (String column : columns) {
      schema = schema.column(column, Type.INTEGER);
    }
    return schema;
  }

  private static long scatter(long id, int bound) {
    return new SplittableRandom(id).nextInt(bound);
  }
}
