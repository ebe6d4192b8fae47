package io.qcc.store.draft;

import java.util.Comparator;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a probe as its draft sees them: the stored ones that it has not changed, merged with
 * its own. The draft must not change meanwhile.
 */
final class ProbeRows implements Iterator<@Nullable Object[]> {
  private final Probe probe;
  private final ProbeCursor stored;
  private final Iterator<@Nullable Object[]> own;
  private final Comparator<@Nullable Object[]> order;
  private @Nullable Object @Nullable [] nextStored;
  private @Nullable Object @Nullable [] nextOwn;

  ProbeRows(ProbeCursor stored, Iterator<@Nullable Object[]> own) {
    this.probe = stored.probe;
    this.stored = stored;
    this.own = own;
    this.order = probe.search.sorting(probe.search.order());
  }

  @Override
  public boolean hasNext() {
    if (nextStored == null) {
      nextStored = stored.next();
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
}
