package io.qcc.store.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.qcc.store.expr.Arithmetic;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.QueryCancelledException;
import io.qcc.store.failure.QueryMemoryException;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.kernel.RandomVectors;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.Vector;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Each accumulator gives what its definition says, however its rows are dealt and merged. */
class AccumulatorTest {
  private static final List<Type> CELLS = List.of(Type.INTEGER, Type.decimal(2), Type.DOUBLE);
  private static final List<Type> EXACT = List.of(Type.INTEGER, Type.decimal(2), Type.NUMERIC);
  private static final List<Type> ORDERED = List.of(Type.DOUBLE, Type.NUMERIC, Type.STRING);

  private final Reservation memory = new Reservation(QueryBudget.unlimited());

  /** A batch of rows, with the position of its first. */
  private record Rows(int[] groups, Vector[] args, long position) {}

  @Test
  void exactSumsAndCounts() {
    for (Type type : EXACT) {
      check(
          aggregate("sum", type),
          (rows, sum) -> assertThat((BigDecimal) sum).isEqualByComparingTo(sumOf(rows)));
      check(
          aggregate("count", type), (rows, count) -> assertThat(count).isEqualTo(0L + rows.size()));
      check(
          aggregate("avg", type),
          (rows, mean) ->
              assertThat(mean)
                  .isEqualTo(Arithmetic.quotient(sumOf(rows), BigDecimal.valueOf(rows.size()))));
    }
  }

  @Test
  void aSumOfDoublesIsRoundedOnce() {
    check(
        aggregate("sum", Type.DOUBLE),
        (rows, sum) -> {
          double infinite =
              rows.stream()
                  .mapToDouble(row -> (Double) row.get(0))
                  .filter(value -> !Double.isFinite(value))
                  .reduce(0, Double::sum);
          assertThat(sum).isEqualTo(infinite == 0 ? nearest(sumOf(rows)) : infinite);
        });
  }

  @Test
  void carriesKeepASum() {
    Random random = new Random(18);
    BinarySums sums = new BinarySums(memory, 7);
    sums.grow(1);
    BigDecimal exact = BigDecimal.ZERO;
    for (int i = 0; i < 3000; i++) {
      double term = Math.scalb(random.nextDouble() - 0.5, random.nextInt(-70, 70));
      sums.add(0, BinarySums.significandOf(term), BinarySums.exponentOf(term));
      exact = exact.add(new BigDecimal(term));
      assertThat(sums.toDouble(0)).as("seed 18, term %d", i).isEqualTo(nearest(exact));
    }
  }

  @Test
  void oneGroupOfManyDoublesIsSummedExactly() {
    for (double value : new double[] {Math.nextDown(2.0), -Double.MIN_VALUE, 1e304, Double.NaN}) {
      List<Double> values = new ArrayList<>(Collections.nCopies(3000, value));
      values.add(0, null);
      values.add(99, 0.0);
      assertThat(resultOf(aggregate("sum", Type.DOUBLE), values)).isEqualTo(3000 * value);
      assertThat(resultOf(aggregate("avg", Type.DOUBLE), values))
          .isEqualTo(3000 * value / 3001 + 0.0);
    }
  }

  @Test
  void sumsThatAreMergedAgainAndAgainDoNotOverflow() {
    BinarySums[] sums = {new BinarySums(memory), new BinarySums(memory)};
    sums[0].grow(1);
    sums[1].grow(1);
    sums[0].add(0, -1, 32);
    long[] expected = {-1, 0};
    for (int i = 1; i < 70; i++) {
      sums[i % 2].addSum(0, sums[1 - i % 2], 0);
      expected[i % 2] += expected[1 - i % 2];
      assertThat(sums[i % 2].toDouble(0)).isEqualTo(0x1p32 * (double) expected[i % 2]);
    }
  }

  @Test
  void aTinyTermBreaksATie() {
    Expr.Aggregate sum = aggregate("sum", Type.DOUBLE);
    assertThat(resultOf(sum, List.of(1.0, 0x1p-53))).isEqualTo(1.0);
    assertThat(resultOf(sum, List.of(1.0, 0x1p-53, Double.MIN_VALUE))).isEqualTo(Math.nextUp(1.0));
  }

  @Test
  void extremes() {
    for (Type type : ORDERED) {
      check(aggregate("min", type), (rows, min) -> assertThat(min).isEqualTo(sorted(rows).get(0)));
      check(
          aggregate("max", type),
          (rows, max) -> assertThat(max).isEqualTo(sorted(rows).get(rows.size() - 1)));
    }
  }

  @Test
  void momentsAreWithinAFewUnitsOfTheLastPlace() {
    for (Type type : CELLS) {
      check(
          aggregate("var_pop", type),
          (rows, variance) -> assertNear(variance, rows, () -> covariance(rows, 0, 0)));
      check(
          aggregate("covar_pop", type, Type.decimal(2)),
          (rows, result) -> assertNear(result, rows, () -> covariance(rows, 0, 1)));
      check(
          aggregate("corr", type, Type.DOUBLE),
          (rows, result) -> assertNear(result, rows, () -> correlation(rows)));
    }
  }

  @Test
  void aVarianceOfCloseValuesLosesNoDigits() {
    assertThat(resultOf(aggregate("var_samp", Type.DOUBLE), List.of(1e15 + 1, 1e15 + 2, 1e15 + 6)))
        .isEqualTo(7.0);
    assertThat(resultOf(aggregate("var_pop", Type.DOUBLE), List.of(1e300, 1e300))).isEqualTo(0.0);
  }

  @Test
  void aRowThatIsTakenOutLeavesNoTrace() {
    for (String name : List.of("sum", "var_samp")) {
      Expr.Aggregate aggregate = aggregate(name, Type.DOUBLE);
      Invertible state = (Invertible) newAccumulator(aggregate, 1, memory);
      List<Double> values = List.of(Double.NaN, 1e300, 0.1, 0.7);
      Vector[] args = {Vector.of(Type.DOUBLE, 4, values::get, memory)};
      state.add(new int[4], args, 4, 0);
      state.update(0, args, 0, -1);
      state.update(0, args, 1, -1);
      assertThat(Cells.toDouble(state.cellOf(aggregate.function(), 0)))
          .isEqualTo(resultOf(aggregate, values.subList(2, 4)));
    }
  }

  @Test
  void percentilesAreThoseOfTheSortedValues() {
    for (int percent : new int[] {0, 7, 50, 100}) {
      for (Type type : ORDERED) {
        check(
            percentile("quantile_disc", type, percent / 100.0),
            (rows, found) -> {
              int rank = Math.max(1, (percent * rows.size() + 99) / 100);
              assertThat(found).isEqualTo(sorted(rows).get(rank - 1));
            });
      }
    }
    check(
        aggregate("median", Type.INTEGER),
        (rows, median) -> {
          double low = (Long) sorted(rows).get((rows.size() - 1) / 2);
          double high = (Long) sorted(rows).get(rows.size() / 2);
          assertThat((Double) median)
              .isCloseTo((low + high) / 2, within(Math.ulp(low) + Math.ulp(high)));
        });
    List<Long> hundred = LongStream.rangeClosed(1, 100).boxed().toList();
    assertThat(resultOf(percentile("quantile_disc", Type.INTEGER, 0.07), hundred)).isEqualTo(7L);
  }

  @Test
  void stringsAreJoinedByTheirKeysAndThenByPosition() {
    Expr.Aggregate plain = aggregate("string_agg", Type.STRING);
    check(plain, (rows, joined) -> assertThat(joined).isEqualTo(join(rows)));
    Expr.SortKey falling = new Expr.SortKey(new Expr.Slot(1, Type.STRING), true, true);
    check(
        new Expr.Aggregate(plain.function(), plain.args(), false, List.of(falling), Type.STRING),
        (rows, joined) -> {
          rows.sort((one, other) -> Values.compare(other.get(1), one.get(1)));
          assertThat(joined).isEqualTo(join(rows));
        });
  }

  @Test
  void aJoinedStringHasABound() {
    List<String> strings = Collections.nCopies(2000, "x".repeat(1000));
    assertThatThrownBy(() -> resultOf(aggregate("string_agg", Type.STRING), strings))
        .hasMessageContaining("longer than a million characters");
  }

  @Test
  void keptValuesCountAgainstTheMemoryAndCanBeCancelled() {
    for (Expr.Aggregate aggregate :
        List.of(aggregate("median", Type.INTEGER), aggregate("string_agg", Type.STRING))) {
      Vector[] args = {
        new RandomVectors(new Random(1)).vector(aggregate.arg().type(), 9999, false)
      };
      Accumulator small = newAccumulator(aggregate, 1, new Reservation(QueryBudget.of(50_000)));
      assertThatThrownBy(() -> small.add(new int[9999], args, 9999, 0))
          .isInstanceOf(QueryMemoryException.class);

      AtomicBoolean cancelled = new AtomicBoolean();
      Reservation stoppable = new Reservation(QueryBudget.until(Long.MAX_VALUE, cancelled::get));
      Accumulator state = newAccumulator(aggregate, 1, stoppable);
      state.add(new int[9999], args, 9999, 0);
      cancelled.set(true);
      assertThatThrownBy(() -> state.finish(aggregate, new int[1], stoppable))
          .isInstanceOf(QueryCancelledException.class);
    }
  }

  /** Gives the judge each group's rows in the order of their positions, and its result. */
  private void check(Expr.Aggregate aggregate, BiConsumer<List<List<Object>>, Object> judge) {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      int groups = random.nextBoolean() ? 1 : random.nextInt(2, 30);
      List<Rows> batches = batchesFor(aggregate, groups, seed < 4 ? 400 : 30, random);
      List<Object> results = deal(aggregate, batches, groups, 1, random);
      assertThat(deal(aggregate, batches, groups, 3, random)).as("seed " + seed).isEqualTo(results);
      for (int group = 0; group < groups; group++) {
        List<List<Object>> rows = rowsOf(batches, group, aggregate.order().isEmpty());
        try {
          if (rows.isEmpty()) {
            assertThat(results.get(group)).isIn(null, 0L);
          } else {
            judge.accept(rows, results.get(group));
          }
        } catch (AssertionError wrong) {
          throw new AssertionError("seed " + seed + ": " + aggregate, wrong);
        }
      }
    }
  }

  private static List<Rows> batchesFor(
      Expr.Aggregate aggregate, int groups, int most, Random random) {
    RandomVectors vectors = new RandomVectors(random);
    List<Rows> batches = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      int count = random.nextInt(1, most);
      Vector[] args =
          Measure.of(aggregate).inputs().stream()
              .map(input -> vectors.vector(input.type(), count, random.nextInt(8) == 0))
              .toArray(Vector[]::new);
      batches.add(new Rows(random.ints(count, 0, groups).toArray(), args, 1000L * i));
    }
    return batches;
  }

  private List<Object> deal(
      Expr.Aggregate aggregate, List<Rows> batches, int groups, int threads, Random random) {
    List<Accumulator> states =
        IntStream.range(0, threads)
            .mapToObj(i -> newAccumulator(aggregate, groups, memory))
            .toList();
    List<Rows> shuffled = new ArrayList<>(batches);
    Collections.shuffle(shuffled, random);
    for (Rows rows : shuffled) {
      states
          .get(random.nextInt(threads))
          .add(rows.groups, rows.args, rows.groups.length, rows.position);
    }
    int[] all = IntStream.range(0, groups).toArray();
    states.stream().skip(1).forEach(other -> states.get(0).merge(other, all, all, groups));
    return IntStream.of(all).mapToObj(states.get(0).finish(aggregate, all, memory)::value).toList();
  }

  private static List<List<Object>> rowsOf(List<Rows> batches, int group, boolean needsAll) {
    List<List<Object>> rows = new ArrayList<>();
    for (Rows batch : batches) {
      for (int i = 0; i < batch.groups.length; i++) {
        List<Object> row = new ArrayList<>();
        for (Vector arg : batch.args) {
          row.add(arg.value(i));
        }
        if (batch.groups[i] == group && row.get(0) != null && !(needsAll && row.contains(null))) {
          rows.add(row);
        }
      }
    }
    return rows;
  }

  private Object resultOf(Expr.Aggregate aggregate, List<?> values) {
    Vector[] args = {Vector.of(aggregate.arg().type(), values.size(), values::get, memory)};
    return deal(aggregate, List.of(new Rows(new int[values.size()], args, 0)), 1, 1, new Random(0))
        .get(0);
  }

  private static Accumulator newAccumulator(
      Expr.Aggregate aggregate, int groups, Reservation memory) {
    Accumulator state = Measure.of(aggregate).newAccumulator(memory);
    state.grow(groups);
    return state;
  }

  private static Expr.Aggregate aggregate(String name, Type... types) {
    List<Expr> args =
        IntStream.range(0, types.length).<Expr>mapToObj(i -> new Expr.Slot(i, types[i])).toList();
    return (Expr.Aggregate) FunctionRegistry.call(name, args);
  }

  private static Expr.Aggregate percentile(String name, Type type, double fraction) {
    return (Expr.Aggregate)
        FunctionRegistry.call(name, new Expr.Slot(0, type), Typing.constant(fraction));
  }

  private static void assertNear(
      Object actual, List<List<Object>> rows, Supplier<BigDecimal> definition) {
    if (rows.stream()
        .flatMap(List::stream)
        .anyMatch(value -> value instanceof Double real && !Double.isFinite(real))) {
      assertThat(actual).isEqualTo(Double.NaN);
      return;
    }
    BigDecimal exact = definition.get();
    Double expected = exact == null ? null : nearest(exact);
    if (expected == null || expected.isInfinite()) {
      assertThat(actual).isEqualTo(expected);
    } else {
      assertThat((Double) actual).isCloseTo(expected, within(4 * Math.ulp(expected)));
    }
  }

  /** Goes by the distances from the means, each of which is first multiplied by the count. */
  private static BigDecimal covariance(List<List<Object>> rows, int one, int other) {
    BigDecimal count = BigDecimal.valueOf(rows.size());
    BigDecimal ones = sumOf(rows, one);
    BigDecimal others = sumOf(rows, other);
    BigDecimal total = BigDecimal.ZERO;
    for (List<Object> row : rows) {
      BigDecimal distance = exact(row.get(one)).multiply(count).subtract(ones);
      total = total.add(distance.multiply(exact(row.get(other)).multiply(count).subtract(others)));
    }
    return total.divide(count.pow(3), MathContext.DECIMAL128);
  }

  private static BigDecimal correlation(List<List<Object>> rows) {
    BigDecimal spreads = covariance(rows, 0, 0).multiply(covariance(rows, 1, 1));
    return spreads.signum() == 0
        ? null
        : covariance(rows, 0, 1)
            .divide(spreads.sqrt(MathContext.DECIMAL128), MathContext.DECIMAL128);
  }

  private static BigDecimal sumOf(List<List<Object>> rows) {
    return sumOf(rows, 0);
  }

  private static BigDecimal sumOf(List<List<Object>> rows, int column) {
    return rows.stream()
        .map(row -> exact(row.get(column)))
        .reduce(BigDecimal.ZERO, BigDecimal::add);
  }

  private static BigDecimal exact(Object number) {
    return number instanceof Double real ? new BigDecimal(real) : Cells.exact((Number) number);
  }

  private static double nearest(BigDecimal number) {
    return Double.parseDouble(number.toString()) + 0.0;
  }

  private static List<Object> sorted(List<List<Object>> rows) {
    return rows.stream().map(row -> Values.normal(row.get(0))).sorted(Values::compare).toList();
  }

  private static String join(List<List<Object>> rows) {
    return rows.stream().map(row -> (String) row.get(0)).collect(Collectors.joining(","));
  }
}
