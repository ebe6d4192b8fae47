package io.qcc.store.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.qcc.store.expr.CellFunction;
import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.expr.Typing;
import io.qcc.store.failure.NumericOverflowException;
import io.qcc.store.function.FunctionRegistry;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The kernels give the evaluator's values and its failures, for batch after batch. */
class KernelAgreementTest {
  private static final Expr.ColumnRef X = new Expr.ColumnRef(0, 0, Type.INTEGER);

  @Test
  void randomExpressionsAgree() {
    agreeOnSeeds(0, 2500);
  }

  @Test
  @Tag("slow")
  void manyMoreRandomExpressionsAgree() {
    agreeOnSeeds(2500, 40_000);
  }

  @Test
  void aFormThatIsWrongForOneExtremeValueIsCaught() {
    Expr planted = identityWith(cell -> cell == -Long.MAX_VALUE ? 0 : cell);
    assertThatThrownBy(() -> IntStream.range(0, 20).forEach(seed -> agree(planted, seed)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("seed");
  }

  @Test
  void aFormThatHidesAFailureIsCaught() {
    ScalarFunction planted =
        new ScalarFunction(
            "twice",
            false,
            call -> twice(call.integer(0)),
            call -> CellFunction.of(0, cell -> 2 * cell));
    Expr call = Typing.call(planted, Type.INTEGER, List.of(X));
    assertThatThrownBy(() -> IntStream.range(0, 20).forEach(seed -> agree(call, seed)))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("overflow");
  }

  @Test
  void aCaseThatGuardsAFunctionFailsItsSpeculationOnlyOnce() {
    AtomicInteger failures = new AtomicInteger();
    Expr positive =
        identityWith(
            cell -> {
              if (cell <= 0) {
                throw new ArithmeticException("Failure " + failures.incrementAndGet());
              }
              return cell;
            });
    Expr test = Typing.compare(Operator.LESS, Typing.constant(0), X);
    agree(Typing.choice(List.of(test), List.of(positive, X)), 1);
    assertThat(failures).hasValue(1);
  }

  @Test
  void aBatchOfLongStringsIsNotKeptOnTheWayToANumber() {
    Expr padded = FunctionRegistry.call("lpad", Typing.constant(""), X, Typing.constant("x"));
    Batch batch = new Batch(QueryBudget.of(1 << 20));
    batch.bind(
        X, batch.addLane(), (rows, count, out) -> Arrays.setAll(out.room(count), i -> 50_000L + i));
    batch.start(200);
    Vector lengths = batch.kernel(FunctionRegistry.call("length", padded)).evaluate();
    assertThat(lengths.value(199)).isEqualTo(50_199L);
  }

  /** It words its own failure, since compiled code may throw the JDK's with no message. */
  private static long twice(long value) {
    if (2 * value / 2 != value) {
      throw new NumericOverflowException("The double overflows");
    }
    return 2 * value;
  }

  private static Expr identityWith(LongUnaryOperator form) {
    ScalarFunction function =
        new ScalarFunction(
            "same", false, call -> call.integer(0), call -> CellFunction.of(0, form));
    return Typing.call(function, Type.INTEGER, List.of(X));
  }

  private static void agreeOnSeeds(int from, int to) {
    for (int seed = from; seed < to; seed++) {
      agree(new RandomExpressions(new Random(seed * 0x9E3779B97F4A7C15L)).next(), seed);
    }
  }

  private static void agree(Expr expr, int seed) {
    Random random = new Random(~seed * 0x9E3779B97F4A7C15L);
    RandomVectors vectors = new RandomVectors(random);
    Map<Expr.ColumnRef, Vector> columns = new HashMap<>();
    Batch batch = new Batch(QueryBudget.unlimited());
    int lane = batch.addLane();
    for (Expr.ColumnRef column : expr.columns()) {
      batch.bind(column, lane, (rows, count, out) -> out.gather(columns.get(column), rows, count));
    }
    Kernel kernel = batch.kernel(expr);
    for (int round = 0; round < 10; round++) {
      boolean wild = round % 2 == 1;
      for (Expr.ColumnRef column : expr.columns()) {
        if (round == 0 || random.nextInt(4) > 0) {
          columns.put(column, vectors.vector(column.type(), 40, wild));
        }
      }
      // One overflow gives its batch to the evaluator, so wild batches are short.
      int[] rows = random.ints(wild ? random.nextInt(1, 4) : 40, 0, 40).toArray();
      System.arraycopy(rows, 0, batch.lane(lane), 0, rows.length);
      batch.start(rows.length);
      Object actual = outcomeOf(() -> valuesOf(kernel.evaluate(), rows.length));
      Object expected = outcomeOf(() -> evaluate(expr, columns, rows));
      if (!expected.equals(actual)) {
        assertThat(actual).as("seed %d, batch %d: %s", seed, round, expr).isEqualTo(expected);
      }
    }
  }

  /** Other kernels read the bits of a condition, so any cell but its three is a fault. */
  private static List<Object> valuesOf(Vector vector, int count) {
    for (int i = 0; i < count && vector.type.equals(Type.BOOLEAN); i++) {
      assertThat(vector.cells[i]).isIn(0L, 1L, Cells.NULL);
    }
    return IntStream.range(0, count).mapToObj(vector::value).toList();
  }

  private static List<Object> evaluate(Expr expr, Map<Expr.ColumnRef, Vector> columns, int[] rows) {
    List<Expr.ColumnRef> named = expr.columns();
    Expr overSlots = expr.over(named);
    Evaluator evaluator = new Evaluator(QueryBudget.unlimited());
    List<Object> values = new ArrayList<>();
    for (int row : rows) {
      Object[] inputs = named.stream().map(column -> columns.get(column).value(row)).toArray();
      Object value = evaluator.evaluate(overSlots, inputs);
      values.add(
          Cells.isObject(expr.type())
              ? value
              : Cells.toValue(expr.type(), Cells.toCell(expr.type(), value)));
    }
    return values;
  }

  /** An overflow that a user would see must be QCC's own, and so have a message. */
  private static Object outcomeOf(Supplier<List<Object>> work) {
    try {
      return work.get();
    } catch (IllegalArgumentException | NumericOverflowException failure) {
      return failure.toString();
    }
  }
}
