package io.qcc.store.exec;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each kind of a join's table against a map. */
class JoinKeysTest {
  private static final QueryBudget BUDGET = QueryBudget.unlimited();

  static Stream<Arguments> keys() {
    return Stream.of(
        kind(RankedKeys.class, n -> new Object[] {n - 700L}),
        kind(RankedKeys.class, n -> new Object[] {Long.MAX_VALUE - 3L * n}),
        kind(PackedKeys.class, n -> new Object[] {(long) n << 32}),
        kind(PackedKeys.class, n -> new Object[] {n / 64L, n % 64L - 9}),
        kind(HashedKeys.class, n -> new Object[] {n * 0x9e3779b97f4a7c15L}),
        kind(HashedKeys.class, n -> new Object[] {n % 9L, "key " + n / 9}),
        // All of these have one String.hashCode.
        kind(
            HashedKeys.class,
            n ->
                new Object[] {
                  Integer.toBinaryString(n | 1 << 20).replace("0", "Aa").replace("1", "BB")
                }));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void findsExactlyTheRowsWithEqualKeys(Class<?> kind, IntFunction<Object[]> keyOf) {
    Random random = new Random(7);
    List<Type> types =
        Stream.of(keyOf.apply(0))
            .map(part -> part instanceof Long ? Type.INTEGER : Type.STRING)
            .toList();
    for (int size : new int[] {0, 1, 40, 5000}) {
      for (boolean unique : new boolean[] {true, false}) {
        List<Object[]> rows =
            IntStream.range(0, size)
                .mapToObj(
                    n ->
                        unique
                            ? keyOf.apply(50 + n)
                            : sometimesNull(keyOf.apply(50 + random.nextInt(size)), random))
                .toList();
        List<Object[]> probes =
            IntStream.range(0, 2048)
                .mapToObj(n -> sometimesNull(keyOf.apply(random.nextInt(size + 100)), random))
                .toList();
        JoinHashTable table =
            new JoinHashTable(
                TempTable.of(types, rows, BUDGET).columns, size, new Reservation(BUDGET));
        int[] numbers = new int[probes.size()];
        table
            .index
            .newFinder()
            .find(TempTable.of(types, probes, BUDGET).columns, numbers.length, numbers);

        Map<List<Object>, List<Integer>> expected = new HashMap<>();
        for (int row = 0; row < size; row++) {
          expected.computeIfAbsent(Arrays.asList(rows.get(row)), key -> new ArrayList<>()).add(row);
        }
        expected.keySet().removeIf(key -> key.contains(null));
        for (int i = 0; i < numbers.length; i++) {
          assertThat(rowsOf(table, numbers[i]))
              .isEqualTo(expected.getOrDefault(Arrays.asList(probes.get(i)), List.of()));
        }
        if (size > 1000) {
          assertThat(table.index).isInstanceOf(kind);
        }
      }
    }
  }

  private static Arguments kind(Class<?> kind, IntFunction<Object[]> keyOf) {
    return Arguments.of(kind, keyOf);
  }

  private static Object[] sometimesNull(Object[] key, Random random) {
    if (random.nextInt(20) == 0) {
      key[random.nextInt(key.length)] = null;
    }
    return key;
  }

  private static List<Integer> rowsOf(JoinHashTable table, int number) {
    if (number == JoinKeys.NONE) {
      return List.of();
    }
    IntStream places =
        table.starts == null
            ? IntStream.of(number)
            : IntStream.range(table.starts[number], table.starts[number + 1]);
    return places.mapToObj(place -> table.rows == null ? place : table.rows[place]).toList();
  }
}
