package io.qcc.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.api.Keys;
import io.qcc.api.keys.DeclaredKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SpansTest {
  /**
   * The widest sets have more spans than a byte can index, and leave the most stale data for the
   * next use.
   */
  @Test
  void eachUseHoldsExactlyItsOwnKeys() {
    Random random = new Random(1);
    Spans spans = new Spans();
    for (int use = 0; use < 1_000; use++) {
      int reach = Span.KEYS << random.nextInt(10);
      Keys keys = Keys.create();
      for (int left = 1 << random.nextInt(11); left > 0; left--) {
        keys.add(random.nextInt(2 * reach) - reach, random.nextBoolean());
      }

      spans.gather((DeclaredKeys) keys);

      assertThat(keysIn(spans)).as("use %d", use).isEqualTo(keysIn(keys));
    }
  }

  private static List<String> keysIn(Keys keys) {
    return IntStream.range(0, keys.size())
        .mapToObj(i -> (keys.isWriteAt(i) ? "WRITE " : "READ ") + keys.idAt(i))
        .sorted()
        .toList();
  }

  private static List<String> keysIn(Spans spans) {
    List<String> keys = new ArrayList<>();
    for (int i = 0; i < spans.count; i++) {
      for (int bits = Span.named(spans.masks[i]); bits != 0; bits &= bits - 1) {
        long key = Span.firstKey(spans.numbers[i], bits);
        keys.add(Span.modeOf(key, spans.masks[i]) + " " + key);
      }
    }
    return keys.stream().sorted().toList();
  }
}
