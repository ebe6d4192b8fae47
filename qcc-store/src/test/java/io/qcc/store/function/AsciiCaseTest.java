package io.qcc.store.function;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.expr.Evaluator;
import io.qcc.store.expr.Meter;
import io.qcc.store.expr.QueryBudget;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class AsciiCaseTest {
  @Test
  void theShortWayAgreesWithTheJdkBesideEveryCharacter() {
    Meter meter = new Evaluator(QueryBudget.unlimited()).meter();
    for (int each = 0; each <= Character.MAX_VALUE; each++) {
      String text = "aZ?" + (char) each;
      assertThat(LetterCase.upper(text, meter)).isEqualTo(text.toUpperCase(Locale.ROOT));
      assertThat(LetterCase.lower(text, meter)).isEqualTo(text.toLowerCase(Locale.ROOT));
    }
  }
}
