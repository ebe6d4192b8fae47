package io.qcc.bench.ssb;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The 13 queries of O'Neil, O'Neil and Chen's benchmark, and a view that covers two of them. */
public final class SsbQueries {
  public static final SortedMap<String, String> ALL = new TreeMap<>();

  public static final String VIEW =
      "create materialized view by_nations as select c_region, c_nation, s_region, s_nation, d_year, sum(lo_revenue) revenue"
          + " from lineorder, customer, supplier, date"
          + " where lo_custkey = c_custkey and lo_suppkey = s_suppkey and lo_orderdate = d_datekey group by 1, 2, 3, 4, 5";

  private static final Map<String, String> JOINS =
      Map.of(
          "date",
          "lo_orderdate = d_datekey",
          "part",
          "lo_partkey = p_partkey",
          "supplier",
          "lo_suppkey = s_suppkey",
          "customer",
          "lo_custkey = c_custkey");

  static {
    discounts("1.1", "d_year = 1993 and lo_discount between 1 and 3 and lo_quantity < 25");
    discounts(
        "1.2",
        "d_yearmonthnum = 199401 and lo_discount between 4 and 6 and lo_quantity between 26 and 35");
    discounts(
        "1.3",
        "d_weeknuminyear = 6 and d_year = 1994 and lo_discount between 5 and 7 and lo_quantity between 26 and 35");
    brands("2.1", "p_category = 'MFGR#12' and s_region = 'AMERICA'");
    brands("2.2", "p_brand1 between 'MFGR#2221' and 'MFGR#2228' and s_region = 'ASIA'");
    brands("2.3", "p_brand1 = 'MFGR#2239' and s_region = 'EUROPE'");
    String years = " and d_year >= 1992 and d_year <= 1997";
    String cities =
        "(c_city = 'UNITED KI1' or c_city = 'UNITED KI5') and (s_city = 'UNITED KI1' or s_city = 'UNITED KI5')";
    trade("3.1", "c_nation, s_nation", "c_region = 'ASIA' and s_region = 'ASIA'" + years);
    trade(
        "3.2",
        "c_city, s_city",
        "c_nation = 'UNITED STATES' and s_nation = 'UNITED STATES'" + years);
    trade("3.3", "c_city, s_city", cities + years);
    trade("3.4", "c_city, s_city", cities + " and d_yearmonth = 'Dec1997'");
    String makers = "s_region = 'AMERICA' and (p_mfgr = 'MFGR#1' or p_mfgr = 'MFGR#2')";
    String late = " and (d_year = 1997 or d_year = 1998)";
    profit("4.1", "d_year, c_nation", makers);
    profit("4.2", "d_year, s_nation, p_category", makers + late);
    profit(
        "4.3",
        "d_year, s_city, p_brand1",
        "s_nation = 'UNITED STATES' and p_category = 'MFGR#14'" + late);
  }

  private SsbQueries() {}

  private static void discounts(String id, String where) {
    add(id, "sum(lo_extendedprice * lo_discount) as revenue", where, "date");
  }

  private static void brands(String id, String where) {
    add(
        id,
        "sum(lo_revenue), d_year, p_brand1",
        where + " group by d_year, p_brand1 order by d_year, p_brand1",
        "date",
        "part",
        "supplier");
  }

  private static void trade(String id, String keys, String where) {
    add(
        id,
        keys + ", d_year, sum(lo_revenue) as revenue",
        where + " group by " + keys + ", d_year order by d_year asc, revenue desc",
        "customer",
        "supplier",
        "date");
  }

  private static void profit(String id, String keys, String where) {
    add(
        id,
        keys + ", sum(lo_revenue - lo_supplycost) as profit",
        "c_region = 'AMERICA' and " + where + " group by " + keys + " order by " + keys,
        "date",
        "customer",
        "supplier",
        "part");
  }

  private static void add(String id, String select, String rest, String... dimensions) {
    String joins = Stream.of(dimensions).map(JOINS::get).collect(Collectors.joining(" and "));
    ALL.put(
        id,
        "select %s from lineorder, %s where %s and %s"
            .formatted(select, String.join(", ", dimensions), joins, rest));
  }
}
