package io.qcc.store.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

class LikePatternTest {
  private static final long SEED = 18;
  private static final List<String> LETTERS =
      List.of("a", "a", "b", "😀", "\uD83D", "\uDE00", "%", "_", "a".repeat(17));

  @Test
  void agreesWithTheDefinitionOnRandomPatterns() {
    Random random = new Random(SEED);
    Meter meter = new Meter(Long.MAX_VALUE, () -> {});
    int matched = 0;
    for (int i = 0; i < 100_000; i++) {
      String text = word(random);
      String pattern = (word(random) + (random.nextBoolean() ? "%" : "")).replace("bb", "%");
      String escape = List.of("", "", "b", "%", "😀").get(random.nextInt(5));
      int[] steps = pattern.codePoints().toArray();
      int escapePoint = escape.isEmpty() ? -1 : escape.codePointAt(0);
      boolean expected = isLike(text.codePoints().toArray(), 0, steps, 0, escapePoint);
      assertThat(LikePattern.compile(pattern, escape).matches(text, meter))
          .as("seed %d: '%s' like '%s' escape '%s'", SEED, text, pattern, escape)
          .isEqualTo(expected);
      matched += expected ? 1 : 0;
    }
    assertThat(matched).isGreaterThan(5000);
  }

  @Test
  void aMeterStopsASearchThatTakesTheProductOfTheLengths() {
    String text = "a".repeat(10_000);
    for (String run : List.of("a".repeat(200), "a_".repeat(100))) {
      Meter meter =
          new Meter(
              10L * text.length(),
              () -> {
                throw new CancellationException();
              });
      LikePattern pattern = LikePattern.compile("%" + run + "b%", "");
      assertThatThrownBy(() -> pattern.matches(text, meter))
          .isInstanceOf(CancellationException.class);
    }
  }

  private static String word(Random random) {
    StringBuilder word = new StringBuilder();
    for (int length = random.nextInt(6); length > 0; length--) {
      word.append(LETTERS.get(random.nextInt(LETTERS.size())));
    }
    return word.toString();
  }

  private static boolean isLike(int[] text, int at, int[] pattern, int step, int escape) {
    if (step == pattern.length) {
      return at == text.length;
    }
    boolean escapes = pattern[step] == escape && step + 1 < pattern.length;
    if (!escapes && pattern[step] == '%') {
      return isLike(text, at, pattern, step + 1, escape)
          || (at < text.length && isLike(text, at + 1, pattern, step, escape));
    }
    int literal = escapes ? step + 1 : step;
    return at < text.length
        && (text[at] == pattern[literal] || (!escapes && pattern[step] == '_'))
        && isLike(text, at + 1, pattern, literal + 1, escape);
  }
}
