package io.qcc.bench.tpch;

import java.util.List;

/**
 * Kinds of query that TPC-H lacks. Each has a small answer that depends on all of its work, so that
 * neither engine can skip the work, and the transfer of rows is not what is timed.
 */
final class Shapes {
  static final List<NamedQuery> ALL =
      List.of(
          new NamedQuery(
              "groups-integer",
              "millions of groups of integers",
              """
              select l_orderkey, l_partkey, sum(l_quantity) as quantity from lineitem
              group by l_orderkey, l_partkey order by quantity desc, l_orderkey, l_partkey limit 10
              """),
          new NamedQuery(
              "groups-string",
              "millions of groups of strings",
              """
              select l_comment, count(*) as n from lineitem
              group by l_comment order by n desc, l_comment limit 10
              """),
          new NamedQuery(
              "distinct",
              "count(distinct) of two columns",
              "select count(distinct l_partkey), count(distinct l_orderkey) from lineitem"),
          new NamedQuery(
              "like",
              "LIKE '%a%b%' on text that seldom repeats",
              "select count(*) from lineitem where l_comment like '%final%deposits%'"),
          new NamedQuery(
              "top",
              "the top 10 of all rows",
              """
              select * from lineitem
              order by l_extendedprice desc, l_orderkey, l_linenumber limit 10
              """),
          new NamedQuery(
              "join-composite",
              "a join on two columns",
              """
              select l_returnflag, count(*), sum(ps_supplycost * l_quantity)
              from lineitem join partsupp on ps_partkey = l_partkey and ps_suppkey = l_suppkey
              group by l_returnflag order by l_returnflag
              """),
          new NamedQuery(
              "join-string",
              "a join on strings",
              """
              select o_orderstatus, count(*), sum(l_quantity)
              from lineitem join orders on o_comment = l_comment
              group by o_orderstatus order by o_orderstatus
              """),
          new NamedQuery(
              "rank",
              "the three largest orders of each customer",
              """
              select place, count(*), sum(o_totalprice) from (
                select o_totalprice,
                  rank() over (partition by o_custkey order by o_totalprice desc) as place
                from orders) as ranked
              where place <= 3 group by place order by place
              """),
          new NamedQuery(
              "moving-sum",
              "a moving sum of 100 rows",
              """
              select min(recent), max(recent), sum(recent) from (
                select sum(o_totalprice) over (
                  partition by o_clerk order by o_orderdate, o_orderkey
                  rows between 99 preceding and current row) as recent
                from orders) as moving
              """),
          new NamedQuery(
              "percentile",
              "a median and a percentile of each of a few groups",
              """
              select l_shipmode, median(l_partkey),
                percentile_disc(0.9) within group (order by l_extendedprice)
              from lineitem group by l_shipmode order by l_shipmode
              """),
          new NamedQuery(
              "except",
              "EXCEPT of millions of pairs",
              """
              select count(*), sum(l_partkey) from (
                select l_partkey, l_suppkey from lineitem where l_returnflag = 'N'
                except
                select l_partkey, l_suppkey from lineitem where l_returnflag = 'R') as kept
              """),
          new NamedQuery(
              "sort",
              "deciles, by a sort of all orders",
              """
              select decile, min(o_totalprice), sum(o_custkey) from (
                select o_totalprice, o_custkey,
                  ntile(10) over (order by o_totalprice, o_orderkey) as decile
                from orders) as sorted
              group by decile order by decile
              """));

  private Shapes() {}
}
