package io.qcc.store.draft;

import io.qcc.store.lookup.Search;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The cursors of one table that have stepped over many rows which their draft has changed. Without
 * them, to take row after row from the head of a queue would take quadratic time.
 *
 * <p>A changed row stays hidden until a change is undone, and a cursor reads one baseline. So they
 * are all dropped at an undo, which also follows any failure in a cursor, and at a new baseline.
 */
final class KeptCursors {
  private static final int MAX_CURSORS = 16;

  /** Those of earlier statements, from the one that has been unused for longest. */
  private final List<ProbeCursor> idle = new ArrayList<>(0);

  /** The present statement may still be reading these, in an outer loop. */
  private final List<ProbeCursor> inUse = new ArrayList<>(0);

  void keep(ProbeCursor cursor) {
    if (inUse.size() < MAX_CURSORS) {
      inUse.add(cursor);
    }
  }

  /** Returns a cursor of the same search, which has been rewound, or null if there is none. */
  @Nullable ProbeCursor resume(Search search, boolean writes) {
    for (int i = 0; i < idle.size(); i++) {
      ProbeCursor cursor = idle.get(i);
      if (cursor.probe.writes == writes && cursor.probe.search.hasRangeOf(search)) {
        idle.remove(i);
        if (!cursor.rewind()) {
          return null;
        }
        keep(cursor);
        return cursor;
      }
    }
    return null;
  }

  void startStatement() {
    if (!inUse.isEmpty()) {
      idle.addAll(inUse);
      inUse.clear();
      idle.subList(0, Math.max(0, idle.size() - MAX_CURSORS)).clear();
    }
  }
}
