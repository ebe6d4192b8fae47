package io.qcc.store.draft;

import io.qcc.store.core.TableHandle;
import io.qcc.store.table.KeySequence;
import io.qcc.store.table.LiveTable;
import java.util.ArrayList;
import java.util.List;

/**
 * The keys that one statement has generated. Each further run of it gets the same ones, in the same
 * order. Their draws stay open until {@link #end}, so nobody else is given them. Not thread-safe.
 */
public final class KeyDraws {
  private final List<Drawn> drawn = new ArrayList<>(0);
  private final boolean takesKeys;
  private int used;
  private boolean isShown;

  private record Drawn(TableHandle table, KeySequence sequence, KeySequence.Draw draw) {}

  public KeyDraws() {
    this(true);
  }

  private KeyDraws(boolean takesKeys) {
    this.takesKeys = takesKeys;
  }

  /** Returns draws for a statement that will never commit. They take no key, so leave no gap. */
  public static KeyDraws peeking() {
    return new KeyDraws(false);
  }

  /** Starts another run. */
  public void rewind() {
    used = 0;
  }

  /**
   * Has further runs get its keys even where an earlier statement has come to take a greater one,
   * since the client may know them.
   */
  public void markShown() {
    isShown = true;
  }

  public boolean isEmpty() {
    return drawn.isEmpty();
  }

  /** Gives back the keys that no commit has used. It may be repeated. */
  public void end() {
    for (int i = drawn.size() - 1; i >= 0; i--) {
      drawn.get(i).sequence.end(drawn.get(i).draw);
    }
    drawn.clear();
    used = 0;
  }

  /** Returns the run's next key, which is above a floor unless it may have been shown. */
  long next(TableHandle table, long floor) {
    while (used < drawn.size()) {
      Drawn earlier = drawn.get(used++);
      if (earlier.table == table && (isShown || earlier.draw.key() > floor)) {
        return earlier.draw.key();
      }
    }
    LiveTable state = table.state();
    if (!takesKeys) {
      return state.sequence.peek(floor, state.layout);
    }
    Drawn fresh = new Drawn(table, state.sequence, new KeySequence.Draw());
    drawn.add(fresh); // It is listed first, so that no failure can leave it open.
    used++;
    state.sequence.open(fresh.draw, floor, state.layout);
    return fresh.draw.key();
  }
}
