package io.qcc.bench.ssb;

import io.trino.tpch.Customer;
import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItem;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.Nation;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.Order;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.Part;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.Region;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.Supplier;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.function.Function;

/** Writes the five tables as CSV. A dimension's key is its first column. */
final class SsbFiles {
  private final Distributions distributions = Distributions.getDefaultDistributions();
  private final TextPool text = new TextPool(1 << 20, distributions);
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Nation> nations = new ArrayList<>();
  private final List<Region> regions = new ArrayList<>();
  private final Path folder;
  private final double scale;

  SsbFiles(Path folder, double scale) {
    this.folder = folder;
    this.scale = scale;
    new NationGenerator(distributions, text).forEach(nations::add);
    new RegionGenerator(distributions, text).forEach(regions::add);
  }

  void write() throws IOException {
    int customers =
        write(
            "customer",
            "c_custkey,c_name,c_city,c_nation,c_region",
            new CustomerGenerator(scale / 5, 1, 1, distributions, text),
            (Customer row) -> party(row.getCustomerKey(), row.getName(), row.getNationKey()));
    int suppliers =
        write(
            "supplier",
            "s_suppkey,s_name,s_city,s_nation,s_region",
            new SupplierGenerator(scale / 5, 1, 1, distributions, text),
            (Supplier row) -> party(row.getSupplierKey(), row.getName(), row.getNationKey()));
    write(
        "part",
        "p_partkey,p_name,p_mfgr,p_category,p_brand1",
        new PartGenerator(scale, 1, 1, distributions, text),
        this::part);
    write(
        "date",
        "d_datekey,d_year,d_yearmonthnum,d_yearmonth,d_weeknuminyear",
        LocalDate.of(1992, 1, 1).datesUntil(LocalDate.of(1999, 1, 1)).toList(),
        day ->
            List.of(
                keyOf(day),
                day.getYear(),
                keyOf(day) / 100,
                day.format(DateTimeFormatter.ofPattern("MMMuuuu", Locale.ENGLISH)),
                (day.getDayOfYear() + 6) / 7));
    Iterator<Order> orders = new OrderGenerator(scale, 1, 1, distributions, text).iterator();
    Order[] order = {orders.next()};
    write(
        "lineorder",
        "lo_orderkey,lo_linenumber,lo_custkey,lo_partkey,lo_suppkey,lo_orderdate,lo_orderpriority,lo_shippriority,"
            + "lo_quantity,lo_extendedprice,lo_ordtotalprice,lo_discount,lo_revenue,lo_supplycost,lo_tax,lo_commitdate,lo_shipmode",
        new LineItemGenerator(scale, 1, 1, distributions, text),
        line -> {
          order[0] = order[0].getOrderKey() == line.getOrderKey() ? order[0] : orders.next();
          return lineOrder(line, order[0], customers, suppliers);
        });
  }

  private List<Object> party(long key, String name, long nationKey) {
    Nation nation = nations.get((int) nationKey);
    String city = String.format(Locale.ROOT, "%-9.9s%d", nation.getName(), random.nextInt(10));
    return List.of(
        key, name, city, nation.getName(), regions.get((int) nation.getRegionKey()).getName());
  }

  private List<Object> part(Part part) {
    String category = part.getBrand().replace("Brand", "MFGR");
    return List.of(
        part.getPartKey(),
        part.getName(),
        category.substring(0, 6),
        category,
        category + (1 + random.nextInt(40)));
  }

  private List<Object> lineOrder(LineItem line, Order order, int customers, int suppliers) {
    long price = line.getExtendedPriceInCents();
    return List.of(
        line.getOrderKey(),
        line.getLineNumber(),
        1 + order.getCustomerKey() % customers,
        line.getPartKey(),
        1 + random.nextInt(suppliers),
        keyOf(LocalDate.ofEpochDay(order.getOrderDate())),
        order.getOrderPriority(),
        order.getShipPriority(),
        line.getQuantity(),
        price,
        order.getTotalPriceInCents(),
        line.getDiscountPercent(),
        price * (100 - line.getDiscountPercent()) / 100,
        price * 6 / 10 / line.getQuantity(),
        line.getTaxPercent(),
        keyOf(LocalDate.ofEpochDay(line.getCommitDate())),
        line.getShipMode());
  }

  private static int keyOf(LocalDate day) {
    return day.getYear() * 10_000 + day.getMonthValue() * 100 + day.getDayOfMonth();
  }

  /** Returns the number of rows. No value holds a comma or a quote. */
  private <T> int write(
      String table, String header, Iterable<T> rows, Function<T, List<Object>> cells)
      throws IOException {
    int count = 0;
    try (Writer out = Files.newBufferedWriter(folder.resolve(table + ".csv"))) {
      out.write(header + "\n");
      for (T row : rows) {
        StringJoiner line = new StringJoiner(",", "", "\n");
        cells.apply(row).forEach(cell -> line.add(cell.toString()));
        out.write(line.toString());
        count++;
      }
    }
    return count;
  }
}
