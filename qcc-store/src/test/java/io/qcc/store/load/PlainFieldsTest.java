package io.qcc.store.load;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Type;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** The quick ways to read a field must agree with the general one, which a leading space forces. */
class PlainFieldsTest {
  private static final String TYPOS = "0123456789-.,:TZ /";

  @Test
  void datesAndTimes() {
    check(Notation.DAY_FIRST, Type.DATE, "2024-02-29");
    check(Notation.DAY_FIRST, Type.TIMESTAMP, "2024-02-29 23:59:50");
    check(Notation.MONTH_FIRST, Type.TIMESTAMP, "1969-12-31T20:00:09.123456");
    check(Notation.DAY_FIRST, Type.TIMESTAMPTZ, "0001-10-30T04:50:59.5Z");
  }

  @Test
  void numbers() {
    check(Notation.POINT, Type.INTEGER, "-1024");
    check(Notation.COMMA, Type.decimal(3), "-10,25");
    check(Notation.POINT, Type.DOUBLE, "-0.3");
    check(Notation.POINT, Type.DOUBLE, "98765432109.123");
  }

  private static void check(Notation notation, Type type, String usual) {
    ColumnConverter converter =
        new ColumnConverter(
            0, new ColumnProfile("v", type, null, Set.of(), 1), notation, true, null);
    assertThat(read(converter, usual)).isInstanceOf(Long.class);
    for (long seed = 0; seed < 2000; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      StringBuilder field = new StringBuilder(usual);
      for (int typos = random.nextInt(3); typos > 0; typos--) {
        int at = random.nextInt(field.length());
        String typo = "" + TYPOS.charAt(random.nextInt(TYPOS.length()));
        field.replace(at, at + random.nextInt(2), random.nextInt(8) == 0 ? "" : typo);
      }

      assertThat(read(converter, field.toString()))
          .as("%s as %s, seed %d", field, type, seed)
          .isEqualTo(read(converter, " " + field));
    }
  }

  private static Object read(ColumnConverter converter, String field) {
    try {
      return converter.cell(field.toCharArray(), 0, field.length());
    } catch (IllegalArgumentException e) {
      return "refused";
    }
  }
}
