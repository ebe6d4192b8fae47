package io.qcc.store.window;

import static java.util.Comparator.comparing;
import static java.util.Comparator.naturalOrder;
import static java.util.Comparator.nullsFirst;
import static java.util.Comparator.nullsLast;
import static java.util.Comparator.reverseOrder;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.Query;
import io.qcc.store.Result;
import io.qcc.store.Store;
import io.qcc.store.vector.Workers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * An aggregate over a frame gives exactly what it gives for a group with the frame's rows. The
 * frames are found here by trying every row.
 */
class WindowFramesTest {
  private static final List<String> AGGREGATES =
      List.of(
          "count(*)",
          "count(word)",
          "sum(2)",
          "sum(huge)",
          "sum(price)",
          "sum(cast(price as numeric))",
          "sum(wide)",
          "sum(dbl)",
          "sum(small) filter (where id % 2 = 0)",
          "avg(huge)",
          "avg(price)",
          "avg(wide)",
          "avg(dbl)",
          "min(huge)",
          "max(dbl)",
          "min(word)",
          "max(wide)",
          "min(cast(price as numeric))",
          "bool_or(small > 6)",
          "var_samp(price)",
          "var_pop(dbl)",
          "covar_samp(wide, small)",
          "corr(small, dbl)",
          "median(price)",
          "quantile_cont(wide, 0.3)",
          "quantile_disc(word, 0.6)",
          "quantile_disc(wide, 0.1)");

  private static final Comparator<Sample> RISING =
      comparing(Sample::number, nullsLast(naturalOrder()));
  private static final Comparator<Sample> FALLING =
      comparing(Sample::number, nullsFirst(reverseOrder()));
  private static final Comparator<Sample> BY_TIME =
      comparing(Sample::time, nullsLast(naturalOrder()));

  /** Says whether the row at one place of some sorted rows is in the frame of that at another. */
  private interface Membership {
    boolean holds(List<Sample> rows, int current, int other);
  }

  private record Frame(String sql, Comparator<Sample> order, Membership membership) {}

  private static final List<Frame> FRAMES =
      List.of(
          new Frame("", (one, other) -> 0, (rows, current, other) -> true),
          new Frame(
              "order by num",
              RISING,
              (rows, current, other) -> RISING.compare(rows.get(other), rows.get(current)) <= 0),
          byRows("2 preceding and current row", -2, 0),
          byRows("70 preceding and 40 following", -70, 40),
          byRows("5 preceding and 3 preceding", -5, -3),
          byRows("1 following and unbounded following", 1, Long.MAX_VALUE),
          byRows("9223372036854775807 preceding and 1 preceding", -Long.MAX_VALUE, -1),
          byRange("num range between 9 preceding and 2 following", RISING, plus(-9), plus(2)),
          byRange("num range between current row and current row", RISING, plus(0), plus(0)),
          byRange(
              "num desc nulls first range between 1 following and 30 following",
              FALLING,
              plus(-1),
              plus(-30)),
          byRange(
              "moment range between interval '1' month preceding and interval '1' month following",
              BY_TIME,
              plusMonths(-1),
              plusMonths(1)),
          byRange(
              "moment range between interval '2' month preceding and interval '1' month preceding",
              BY_TIME,
              plusMonths(-2),
              plusMonths(-1)));

  private final Store store = Store.inMemory();

  @AfterEach
  void close() {
    store.close();
  }

  @ParameterizedTest(name = "{0} rows in {1} partitions")
  @CsvSource({"1, 1", "40, 9", "300, 1", "2100, 5"})
  void aFrameGivesWhatAGroupGives(int size, int partitions) {
    check(size, partitions);
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0} rows in {1} partitions")
  @CsvSource({"50000, 1", "50000, 20000"})
  void itDoesSoOnSeveralThreads(int size, int partitions) {
    check(size, partitions);
  }

  private void check(int size, int partitions) {
    Random random = new Random(size + partitions);
    List<Sample> samples = Sample.fill(store, size, partitions, random);
    for (Frame frame : FRAMES) {
      List<Sample> sorted = new ArrayList<>(samples);
      sorted.sort(comparing(Sample::part, nullsLast(naturalOrder())).thenComparing(frame.order));
      // The places where one task ends and the next starts are among those that are tried.
      int[] places =
          IntStream.concat(
                  random.ints(size < Workers.BLOCK_ROWS ? 12 : 3, 0, size),
                  IntStream.of(0, Workers.BLOCK_ROWS - 1, Workers.BLOCK_ROWS, size - 1))
              .filter(place -> place < size)
              .distinct()
              .toArray();
      String calls = AGGREGATES.stream().map(call -> call + " over w").collect(joining(", "));
      // Long frames would join too many strings, so few rows have one.
      String word = "case when id %% %d = 0 then word end".formatted(size / 100 + 1);
      String sql =
          "select %s, string_agg(%s, '') over w from t window w as (partition by part %s) order by id"
              .formatted(calls, word, frame.sql);
      Result alone = store.execute(Query.of(sql).threads(1));
      List<List<Object>> results = alone.toList();
      assertThat(store.execute(Query.of(sql).threads(4)).toList().equals(results)).as(sql).isTrue();
      for (int place : places) {
        Result group = group(frame, sorted, place, word);
        assertThat(alone.columns().stream().map(field -> field.type()))
            .isEqualTo(group.columns().stream().map(field -> field.type()).toList());
        assertThat(results.get((int) sorted.get(place).id()))
            .as("%s for %s", frame.sql, sorted.get(place))
            .isEqualTo(group.toList().get(0));
      }
    }
  }

  private Result group(Frame frame, List<Sample> sorted, int current, String word) {
    List<Sample> members =
        IntStream.range(0, sorted.size())
            .filter(other -> Objects.equals(sorted.get(other).part(), sorted.get(current).part()))
            .filter(other -> frame.membership.holds(sorted, current, other))
            .mapToObj(sorted::get)
            .toList();
    char[] flags = "-".repeat(sorted.size()).toCharArray();
    members.forEach(member -> flags[(int) member.id()] = '+');
    String order =
        frame.sql.isEmpty() ? "order by 0 + id" : frame.sql.split(" (rows|range) ", 2)[0];
    return store.execute(
        "select %s, string_agg(%s, '' %s, id) from t where substr(?, id + 1, 1) = '+'"
            .formatted(String.join(", ", AGGREGATES), word, order),
        new String(flags));
  }

  private static Frame byRows(String edges, long first, long last) {
    return new Frame(
        "order by num rows between " + edges,
        RISING,
        (rows, current, other) -> other - current >= first && other - current <= last);
  }

  private static Frame byRange(
      String sql,
      Comparator<Sample> order,
      UnaryOperator<Sample> first,
      UnaryOperator<Sample> last) {
    return new Frame(
        "order by " + sql,
        order,
        (rows, current, other) ->
            order.compare(rows.get(other), first.apply(rows.get(current))) >= 0
                && order.compare(rows.get(other), last.apply(rows.get(current))) <= 0);
  }

  private static UnaryOperator<Sample> plus(long amount) {
    return row -> new Sample(0, null, row.number() == null ? null : row.number() + amount, null);
  }

  private static UnaryOperator<Sample> plusMonths(long months) {
    return row ->
        new Sample(0, null, null, row.time() == null ? null : row.time().plusMonths(months));
  }
}
