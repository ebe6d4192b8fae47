package io.qcc.store.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.schema.Schema;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random draws, commits and rollbacks, beside a list of the open draws. */
class KeySequenceTest {
  private static final Layout TABLE = new Layout(Schema.fact("t"));

  @ParameterizedTest(name = "at most {0} open")
  @ValueSource(ints = {1, 5, 150})
  void aKeyThatWasCalledSettledIsNeverDrawn(int most) {
    Random random = new Random(most);
    KeySequence sequence = new KeySequence(0);
    List<KeySequence.Draw> open = new ArrayList<>();
    Set<Long> settled = new HashSet<>();
    long last = 0;
    for (int step = 0; step < 3000; step++) {
      if (open.isEmpty() || (open.size() < most && random.nextInt(3) > 0)) {
        long highest = open.isEmpty() ? 0 : open.get(open.size() - 1).key();
        KeySequence.Draw draw = new KeySequence.Draw();
        sequence.open(draw, 0, TABLE);
        open.add(draw);
        assertThat(draw.key()).isEqualTo(Math.max(last, highest) + 1);
        assertThat(settled.contains(draw.key())).isFalse();
      } else {
        KeySequence.Draw draw = open.remove(random.nextInt(open.size()));
        if (random.nextInt(4) > 0) {
          sequence.advanceTo(draw.key());
          last = Math.max(last, draw.key());
        }
        sequence.end(draw);
        sequence.end(draw);
      }
      long key = last + 2 - random.nextInt(2 * most + 2);
      boolean expected = key <= last && open.stream().noneMatch(draw -> draw.key() == key);
      if (sequence.isSettled(key)) {
        assertThat(expected).as("key %d at step %d", key, step).isTrue();
        settled.add(key);
      } else {
        assertThat(!expected || open.size() > 64).as("key %d at step %d", key, step).isTrue();
      }
    }
  }
}
