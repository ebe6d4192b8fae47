package io.qcc.store.btree;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SortKeyTest {
  private static final long[] EDGES = {Long.MIN_VALUE, -256, -1, 0, 1, 255, 256, Long.MAX_VALUE};

  @Test
  void stringsSortByTheirCodePoints() {
    List<Object> values = new ArrayList<>();
    int[] points = {0, 1, 'a', 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x10ffff};
    for (String start : List.of("", "aaaaa", "aaaaaa", "aaaaaaa", "aaaaaaaaaaaaa")) {
      values.add(start);
      for (int point : points) {
        values.add(start + Character.toString(point));
        values.add(start + Character.toString(point) + "\0");
      }
    }
    assertSortAsValues(values);
  }

  @Test
  void numbersSortByTheirValuesWhateverTheirScales() {
    assertSortAsValues(
        Stream.of(
                "0 0.000 1 1.0 1.5 1.50 1.05 9 10 1E+1 11 100 0.1 0.09 0.11 1234567 12345670 12345671"
                    .concat(" 1.234567 1.2345671 1E+999 1E-999 99999999999999999999999.5")
                    .split(" ", -1))
            .map(BigDecimal::new)
            .flatMap(number -> Stream.<Object>of(number, number.negate()))
            .toList());
  }

  @Test
  void uuidsAndBytesSortAsUnsigned() {
    List<Object> ids = new ArrayList<>();
    for (long high : EDGES) {
      Arrays.stream(EDGES).forEach(low -> ids.add(new UUID(high, low)));
    }
    assertSortAsValues(ids);
    List<Object> bytes = new ArrayList<>();
    for (int length = 0; length <= 15; length++) {
      for (int value : new int[] {0, 1, 127, 128, 255}) {
        byte[] array = new byte[length];
        Arrays.fill(array, (byte) value);
        bytes.add(Bytes.copyOf(array));
      }
    }
    assertSortAsValues(bytes);
  }

  @Test
  void cellsSortAsLongsWithNullLast() {
    assertSortAsValues(
        List.of(Long.MIN_VALUE + 1, -1L, 0L, 1L, Long.MAX_VALUE - 1, Long.MAX_VALUE),
        value -> new SortKey().addCell(value == null ? Cells.NULL : (Long) value));
  }

  @Test
  void theStoredEncodingStaysAsItIs() {
    SortKey key = new SortKey().addCell(5).addObject("abcdefgé").addObject(new BigDecimal("-1.5"));
    assertThat(Arrays.copyOf(key.words, key.length))
        .containsExactly(
            4, 0xe162636465666708L, 0x43a9000000000002L, ~((1L << 33) + 1), ~0xb135000000000002L);
  }

  private static void assertSortAsValues(List<Object> values) {
    assertSortAsValues(values, value -> new SortKey().addObject(value));
  }

  /** Each key gets a second column, which may count only if the first ones are equal. */
  private static void assertSortAsValues(List<Object> values, Function<Object, SortKey> encode) {
    List<Object> all = new ArrayList<>(values);
    all.add(null);
    for (Object one : all) {
      for (Object other : all) {
        int expected = Integer.signum(Values.compare(one, other));
        SortKey left = encode.apply(one).addObject(null);
        SortKey right = encode.apply(other).addCell(Long.MIN_VALUE + 1);
        assertThat(Integer.signum(left.compareTo(right)))
            .as("%s and %s", one, other)
            .isEqualTo(expected == 0 ? 1 : expected);
      }
    }
  }
}
