package io.qcc.store.draft;

import io.qcc.store.lookup.RowOrder;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a probe as its draft sees them: the stored ones that it has not changed, merged with
 * its own. Each stored row is recorded as it is read. The draft must not change meanwhile.
 */
final class ProbeRows implements Iterator<@Nullable Object[]> {
  private final DraftTable table;
  private final Probe probe;
  private final Iterator<@Nullable Object[]> stored;
  private final Iterator<@Nullable Object[]> own;
  private final Comparator<@Nullable Object[]> order;
  private @Nullable Object @Nullable [] nextStored;
  private @Nullable Object @Nullable [] nextOwn;

  ProbeRows(DraftTable table, Probe probe, Iterator<@Nullable Object[]> own) {
    this.table = table;
    this.probe = probe;
    this.stored = table.committed().find(probe.search);
    this.own = own;
    this.order = probe.search.sorting(probe.search.order());
  }

  @Override
  public boolean hasNext() {
    while (nextStored == null && !probe.ended) {
      probe.ended = !stored.hasNext();
      nextStored = probe.ended ? null : unlessHidden(stored.next());
    }
    while (nextOwn == null && own.hasNext()) {
      @Nullable Object[] row = own.next();
      nextOwn = probe.test.test(row) ? row : null;
    }
    return nextStored != null || nextOwn != null;
  }

  @Override
  public @Nullable Object[] next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    @Nullable Object[] row = nextStored;
    if (row != null && (nextOwn == null || order.compare(row, nextOwn) < 0)) {
      nextStored = null;
      return row;
    }
    row = Objects.requireNonNull(nextOwn);
    nextOwn = null;
    return row;
  }

  private @Nullable Object @Nullable [] unlessHidden(@Nullable Object[] row) {
    if (!probe.test.test(row)) {
      table.draft.countRead();
      return null;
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
    return table.hides(RowOrder.idOf(row)) ? null : row;
  }
}
