package io.qcc.store.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Store;
import io.qcc.testing.ChildJvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The engine's loops give the same once the optimizing compiler has vectorized them. Small tests
 * never get that far, and JDK 17 has crashed on a loop with three sums and no branch.
 */
@Tag("slow")
class HotLoopsTest {
  private static final List<String> QUERIES =
      List.of(
          "select sum(a), count(a), count(*), min(p), max(d), avg(p), sum(d), sum(p * p * p * p * p) from t",
          "select g, sum(a), count(a), min(p), max(s), sum(d), var_pop(d), corr(a, p) from t group by g",
          "select median(a), quantile_disc(s, 0.3), count(distinct a), length(string_agg(g)) from t",
          "select sum(a + p), sum(a - g), sum(a % 7), sum(a / p), sum(d * d + a), sum(div(a, g)) from t",
          "select count(*) filter (where a < p or not g = 3), count(*) filter (where a <= g and d is null),"
              + " count(*) filter (where a in (1, 5, 99)), count(*) filter (where a in (1, 9999999)) from t",
          "select sum(case when a < 9 then p when g = 1 then 2 end), sum(coalesce(a, g)),"
              + " max(case when a < 9 then 'low' else 'high' end), sum(greatest(a, g)) from t",
          "select sum(abs(a)), sum(round(p, 1)), sum(floor(d)), sum(sqrt(abs(d))), sum(cast(p as bigint)) from t",
          "select sum(year(day)), max(date_trunc('month', day)), sum(hour(cast(day as timestamp))) from t",
          "select max(upper(s)), count(*) filter (where s like '%1%') from t where p between 1 and 90",
          "select count(*), sum(u.p) from t join t u on t.a = u.id where t.g < 5",
          "select a, s from t order by a desc, s, id limit 20",
          "select sum(r * id), sum(m), sum(x), sum(y) from (select id, rank() over (order by a, d) r,"
              + " sum(p) over w m, max(a) over w x, avg(d) over w y from t"
              + " window w as (partition by g order by id rows 9 preceding)) v");

  @Test
  void optimizedLoopsGiveWhatPlainOnesDo(@TempDir Path folder) throws Exception {
    String plain =
        ChildJvm.run(List.of("-XX:TieredStopAtLevel=1"), HotLoopsTest.class, "1").cleanOutput();
    assertThat(plain.lines()).hasSameSizeAs(QUERIES);
    // The second has the vectors of AVX2, where the processor has wider ones.
    for (String flag : List.of("-XX:+UseSuperWord", "-XX:MaxVectorSize=32")) {
      List<String> flags = new ArrayList<>(List.of(flag, "-Xbatch", "-XX:-CreateCoredumpOnCrash"));
      flags.add("-XX:ErrorFile=" + folder.resolve("crash.log"));
      flags.add("-XX:ReplayDataFile=" + folder.resolve("replay.log"));
      // A loop is then compiled with its method after a few batches, and not after hundreds.
      flags.add("-XX:Tier4MinInvocationThreshold=50");
      assertThat(ChildJvm.run(flags, HotLoopsTest.class, "20").cleanOutput()).isEqualTo(plain);
    }
  }

  /** Prints the rows that each query gives after so many runs. */
  public static void main(String[] args) {
    try (Store store = Store.inMemory()) {
      store.execute(
          "create table t (id bigint, g bigint, a bigint, p decimal(18, 2), d double, s varchar, day date)");
      store.execute("create table n (i bigint)");
      store.execute(
          IntStream.range(0, 150)
              .mapToObj(i -> "(" + i + ")")
              .collect(Collectors.joining(", ", "insert into n values ", "")));
      store.execute(
          """
          insert into t select id, id % 11, nullif(id * 7919 % 1009, 3) - 200, id % 997 * 0.11,
            nullif(id % 313, 5) / 7, 's' || id * 31 % 5003, date '1999-01-01' + id % 900
          from (select 150 * x.i + y.i as id from n x, n y) ids order by id""");
      for (String query : QUERIES) {
        for (int run = 1; run < Integer.parseInt(args[0]); run++) {
          store.execute(query).toList();
        }
        System.out.println(store.execute(query).toList());
      }
    }
  }
}
