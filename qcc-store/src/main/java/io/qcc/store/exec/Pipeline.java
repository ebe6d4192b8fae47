package io.qcc.store.exec;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * The rows of an opened node, in morsels. Each morsel is read at most once. Thread-safe.
 *
 * @param barriers the morsels that may start only when all earlier ones have ended, in order
 */
record Pipeline(int morsels, List<Integer> barriers, Supplier<Cursor> cursors) {
  Pipeline(int morsels, Supplier<Cursor> cursors) {
    this(morsels, List.of(), cursors);
  }

  /** Returns this with one more step in each cursor. */
  Pipeline then(UnaryOperator<Cursor> step) {
    return new Pipeline(morsels, barriers, () -> step.apply(cursors.get()));
  }

  /** Returns the first morsel that cannot run beside a given one. */
  int phaseEnd(int morsel) {
    return barriers.stream().filter(barrier -> barrier > morsel).findFirst().orElse(morsels);
  }
}
