package io.qcc.store.draft;

import io.qcc.store.lookup.RowOrder;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Reads the stored rows of a probe, records each, and gives those that the draft has not changed. A
 * later statement with the same search can {@link #rewind} it, and so goes on with the same record.
 */
final class ProbeCursor {
  /** To step over fewer rows again is cheaper than to keep a cursor. */
  private static final int MIN_HIDDEN_TO_KEEP = 16;

  final Probe probe;
  private final DraftTable table;
  private final Iterator<@Nullable Object[]> stored;

  /** The rows that it has given and that may still be visible, or null if it cannot rewind. */
  private @Nullable List<@Nullable Object[]> given;

  private int repeated;
  private int hidden;

  /** Null unless it may be kept. */
  private final @Nullable KeptCursors keeper;

  ProbeCursor(DraftTable table, Probe probe, @Nullable KeptCursors keeper) {
    this.table = table;
    this.probe = probe;
    this.stored = table.committed().find(probe.search);
    this.keeper = keeper;
    this.given = keeper == null ? null : new ArrayList<>(0);
  }

  /** Returns null after the last row. */
  @Nullable Object @Nullable [] next() {
    if (given != null && repeated < given.size()) {
      return given.get(repeated++);
    }
    while (!probe.ended) {
      probe.ended = !stored.hasNext();
      @Nullable Object[] row = probe.ended ? null : stored.next();
      if (row != null && record(row) && isVisible(row)) {
        remember(row);
        return row;
      }
    }
    return null;
  }

  /** Goes back to the first row that is still visible, or returns false if it cannot. */
  boolean rewind() {
    if (given == null) {
      return false;
    }
    given.removeIf(row -> table.hides(RowOrder.idOf(row)));
    repeated = 0;
    return true;
  }

  /** Returns whether the row counts for the probe. */
  private boolean record(@Nullable Object[] row) {
    if (!probe.test.test(row)) {
      table.draft.countRead();
      return false;
    }
    List<@Nullable Object[]> kept = probe.rows;
    if (kept != null && kept.size() == Draft.FEW_ROWS) {
      table.draft.requireSnapshot();
      probe.rows = null;
    } else if (kept != null) {
      DraftRow found = table.rowFound(row);
      found.uses |= DraftRow.READ;
      table.draft.charge(Long.BYTES);
      kept.add(Objects.requireNonNull(found.stored)); // All probes of a row share one copy of it.
    }
    return true;
  }

  private boolean isVisible(@Nullable Object[] row) {
    if (!table.hides(RowOrder.idOf(row))) {
      return true;
    }
    if (++hidden == MIN_HIDDEN_TO_KEEP && keeper != null) {
      keeper.keep(this);
    }
    return false;
  }

  private void remember(@Nullable Object[] row) {
    if (given != null && given.size() == Draft.FEW_ROWS) {
      given = null;
    } else if (given != null) {
      given.add(row);
      repeated++;
    }
  }
}
