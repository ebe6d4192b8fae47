package io.qcc.store.session;

import io.qcc.store.table.RowKey;
import io.qcc.store.value.Values;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * Stands for any number of rows in 128 bits, so that a result can be compared with a later one
 * without being kept. The seeds are random, so no data can be chosen to collide. Not thread-safe.
 */
final class Fingerprint {
  private static final long FIRST_SEED = ThreadLocalRandom.current().nextLong();
  private static final long SECOND_SEED = ThreadLocalRandom.current().nextLong();

  /** Whether the order of the rows counts. */
  final boolean ordered;

  private long rowCount;

  // These are the sums of the rows' hashes, which do not depend on the order of adding.
  private long firstSum;
  private long secondSum;

  // These are the hash of the row that is being added.
  private long first;
  private long second;

  Fingerprint(boolean ordered) {
    this.ordered = ordered;
  }

  void add(@Nullable Object[] row) {
    first = FIRST_SEED;
    second = SECOND_SEED;
    absorb(ordered ? rowCount : 0);
    for (Object value : row) {
      absorb(value);
    }
    firstSum += first;
    secondSum += second;
    rowCount++;
  }

  long rowCount() {
    return rowCount;
  }

  boolean matches(Fingerprint other) {
    return rowCount == other.rowCount && firstSum == other.firstSum && secondSum == other.secondSum;
  }

  /** Each value starts with a tag or a length, so that no two rows give the same sequence. */
  private void absorb(@Nullable Object value) {
    if (value == null) {
      absorb(-1L);
    } else if (value instanceof Long number) {
      absorb(-2L);
      absorb(number.longValue());
    } else {
      String text = Values.text(value);
      absorb((long) text.length());
      for (int i = 0; i < text.length(); i++) {
        absorb((long) text.charAt(i));
      }
    }
  }

  private void absorb(long word) {
    first = RowKey.mix(first + word);
    second = RowKey.mix(second ^ first) + word;
  }
}
