package io.qcc.sim.tpcc;

import static io.qcc.sim.tpcc.Warehouses.CUSTOMERS;
import static io.qcc.sim.tpcc.Warehouses.DISTRICTS;
import static io.qcc.sim.tpcc.Warehouses.ITEMS;

import io.qcc.sim.workload.Committing;
import io.qcc.sim.workload.Work;
import io.qcc.store.Column;
import io.qcc.store.Row;
import io.qcc.store.Rows;
import io.qcc.store.Workspace;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/**
 * One client of a home warehouse. Districts, customers and stock are numbered across all of them.
 */
final class Terminal implements Runnable {
  private final Warehouses tables;
  private final Committing committing;
  private final Work work;
  private final RandomGenerator random;
  private final long home;
  private final Rows rows = Rows.create();

  // The columns of each table, in the order in which Warehouses lists them.
  private final Column[] warehouse;
  private final Column[] district;
  private final Column[] customer;
  private final Column[] item;
  private final Column[] stock;
  private final Column[] orders;
  private final Column[] newOrder;
  private final Column[] orderLine;
  private final Column[] history;

  /** Keeps the work from being optimized away. */
  private long residue;

  Terminal(Warehouses tables, Committing committing, Work work, RandomGenerator random, long home) {
    this.tables = tables;
    this.committing = committing;
    this.work = work;
    this.random = random;
    this.home = home;
    warehouse = Warehouses.columnsOf(tables.warehouse);
    district = Warehouses.columnsOf(tables.district);
    customer = Warehouses.columnsOf(tables.customer);
    item = Warehouses.columnsOf(tables.item);
    stock = Warehouses.columnsOf(tables.stock);
    orders = Warehouses.columnsOf(tables.orders);
    newOrder = Warehouses.columnsOf(tables.newOrder);
    orderLine = Warehouses.columnsOf(tables.orderLine);
    history = Warehouses.columnsOf(tables.history);
  }

  @Override
  public void run() {
    long districtId = home * DISTRICTS + random.nextInt(DISTRICTS);
    if (random.nextBoolean()) {
      newOrder(districtId);
    } else {
      payment(districtId);
    }
  }

  private void newOrder(long districtId) {
    long customerId = districtId * CUSTOMERS + skewed(1023, CUSTOMERS);
    long[] stockIds = new long[5 + random.nextInt(11)];
    Arrays.setAll(stockIds, line -> warehouseOrOther(1) * ITEMS + skewed(8191, ITEMS));
    int[] quantities = random.ints(stockIds.length, 1, 11).toArray();
    rows.clear().read(tables.warehouse, home).write(tables.district, districtId);
    rows.read(tables.customer, customerId);
    for (long stockId : stockIds) {
      rows.read(tables.item, stockId % ITEMS).write(tables.stock, stockId);
    }
    committing.run(
        rows.append(tables.orders).append(tables.newOrder).append(tables.orderLine),
        txn -> {
          long tax = txn.get(tables.warehouse, home).getLong(warehouse[1]);
          Row ofDistrict = txn.get(tables.district, districtId);
          long orderId = ofDistrict.getLong(district[3]);
          tax += ofDistrict.add(district[3], 1).getLong(district[1]);
          long discount = txn.get(tables.customer, customerId).getLong(customer[1]);
          long sum = 0;
          for (int line = 0; line < stockIds.length; line++) {
            long amount = quantities[line] * supply(txn, stockIds[line], quantities[line]);
            Warehouses.set(
                txn.append(tables.orderLine),
                orderLine,
                0,
                districtId,
                orderId,
                line + 1L,
                stockIds[line],
                quantities[line],
                amount);
            sum += amount;
          }
          long total = sum * (10_000 - discount) * (10_000 + tax) / 100_000_000;
          residue = work.perform(residue + total);
          Warehouses.set(
              txn.append(tables.orders),
              orders,
              0,
              districtId,
              orderId,
              customerId,
              stockIds.length,
              total);
          Warehouses.set(txn.append(tables.newOrder), newOrder, 0, districtId, orderId);
        });
  }

  /** Takes from the stock, and returns the item's price. */
  private long supply(Workspace txn, long stockId, int quantity) {
    long price = txn.get(tables.item, stockId % ITEMS).getLong(item[1]);
    Row row = txn.get(tables.stock, stockId);
    long left = row.getLong(stock[1]) - quantity;
    row.setLong(stock[1], left >= 10 ? left : left + 91).add(stock[2], quantity).add(stock[3], 1);
    row.add(stock[4], stockId / ITEMS == home ? 0 : 1);
    return price;
  }

  private void payment(long districtId) {
    long payerHome = warehouseOrOther(15);
    long payerDistrict =
        payerHome == home ? districtId : payerHome * DISTRICTS + random.nextInt(DISTRICTS);
    long customerId = payerDistrict * CUSTOMERS + skewed(1023, CUSTOMERS);
    long amount = 100L + random.nextInt(499_901);
    rows.clear().write(tables.warehouse, home).write(tables.district, districtId);
    committing.run(
        rows.write(tables.customer, customerId).append(tables.history),
        txn -> {
          txn.get(tables.warehouse, home).add(warehouse[2], amount);
          txn.get(tables.district, districtId).add(district[2], amount);
          Row payer = txn.get(tables.customer, customerId);
          payer.add(customer[2], -amount).add(customer[3], amount).add(customer[4], 1);
          residue = work.perform(residue + amount);
          Warehouses.set(txn.append(tables.history), history, 0, districtId, customerId, amount);
        });
  }

  private long warehouseOrOther(int percentOther) {
    boolean other = tables.count > 1 && random.nextInt(100) < percentOther;
    return other ? (home + 1 + random.nextInt(tables.count - 1)) % tables.count : home;
  }

  /** Draws from the non-uniform distribution that TPC-C calls NURand, but counted from 0. */
  private long skewed(int mask, int bound) {
    return (random.nextInt(mask + 1) | random.nextInt(bound)) % bound;
  }
}
