package io.qcc.store.view;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.planner.Planner;
import io.qcc.store.table.TableVersion;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a store's materialized views. Thread-safe.
 *
 * <p>A table of groups is never changed once it is kept, and the lock of the map publishes it. A
 * query with another snapshot makes a new table from it, which replaces it if it is newer.
 */
public final class Views {
  /** By their names, as the catalog spells them. Guarded by itself. */
  private final Map<String, Kept> kept = new HashMap<>();

  /** The estimates of its size are by the sizes of their samples, in a concurrent map. */
  private record Kept(
      View view, PinnedSnapshot snapshot, GroupTable groups, Map<Integer, Double> estimates) {}

  /** Throws unless a query can be a view. */
  public static void check(QueryPlan query, ParameterValues values) {
    QueryPlan closed = query.map(values::substitute);
    Planner.rowCount(closed.offset());
    Planner.rowCount(closed.limit());
    View.of("", closed);
  }

  /** Lets go of a view's groups and snapshot, after it has been dropped. */
  public void forget(String name) {
    synchronized (kept) {
      Optional.ofNullable(kept.remove(name)).ifPresent(state -> state.snapshot.close());
    }
  }

  /**
   * Returns a view's groups as of a snapshot.
   *
   * @param isCurrent says whether the store still has this very view, on these very tables
   */
  GroupTable groupsOf(
      View view, PinnedSnapshot snapshot, QueryBudget budget, BooleanSupplier isCurrent) {
    Kept old = retain(view);
    GroupTable groups;
    try (PinnedSnapshot held = old == null ? null : old.snapshot) {
      groups = bringForward(old, view, snapshot, budget);
    }
    synchronized (kept) {
      Kept latest = kept.get(view.name());
      // A drop publishes the catalog and then forgets under this lock, so nothing of it stays.
      if (isCurrent.getAsBoolean()
          && (latest == null || snapshot.generation() > latest.snapshot.generation())) {
        // It pins only its own tables, so that it keeps nothing of any other.
        PinnedSnapshot own = snapshot.narrowedTo(view.tablesIn(snapshot));
        Map<Integer, Double> estimates =
            old != null && old.groups == groups ? old.estimates : new ConcurrentHashMap<>();
        kept.put(view.name(), new Kept(view, own, groups, estimates));
        Optional.ofNullable(latest).ifPresent(replaced -> replaced.snapshot.close());
      }
    }
    return groups;
  }

  /** Returns what a sample of some size estimates, and takes it only once for the same pages. */
  double estimate(View view, PinnedSnapshot snapshot, int size, DoubleSupplier sample) {
    Kept old = retain(view);
    if (old == null) {
      return sample.getAsDouble();
    }
    BitSet pages;
    try (PinnedSnapshot held = old.snapshot) {
      pages = changedPages(old, view, snapshot);
    }
    if (pages == null || !pages.isEmpty()) {
      return sample.getAsDouble();
    }
    Double known = old.estimates.get(size);
    double groups = known != null ? known : sample.getAsDouble();
    old.estimates.put(size, groups);
    return groups;
  }

  /** Returns what is kept of a view, if anything. The caller must close its snapshot. */
  private @Nullable Kept retain(View view) {
    synchronized (kept) {
      Kept state = kept.get(view.name());
      if (state != null) {
        state.snapshot.retain();
      }
      return state;
    }
  }

  private static GroupTable bringForward(
      @Nullable Kept old, View view, PinnedSnapshot snapshot, QueryBudget budget) {
    BitSet pages = old == null ? null : changedPages(old, view, snapshot);
    if (old == null || pages == null) {
      return new GroupSum(view, budget).plus(view.group(snapshot, null, budget)).finish();
    }
    return pages.isEmpty()
        ? old.groups
        : new GroupSum(view, budget)
            .plus(old.groups)
            .plus(view.group(snapshot, pages, budget))
            .minus(view.group(old.snapshot, pages, budget))
            .finish();
  }

  /** Returns the root's pages that differ, or null if the view is better computed afresh. */
  private static @Nullable BitSet changedPages(Kept old, View view, PinnedSnapshot snapshot) {
    if (!view.equals(old.view)) {
      return null;
    }
    List<TableVersion> before = view.tablesIn(old.snapshot);
    List<TableVersion> now = view.tablesIn(snapshot);
    int root = view.star().root();
    for (int source = 0; source < now.size(); source++) {
      // A layout belongs to one table, and a migration replaces it.
      if (now.get(source).layout != before.get(source).layout
          || (source != root
              && !view.differences(source, now.get(source), before.get(source)).isEmpty())) {
        return null;
      }
    }
    BitSet pages = view.differences(root, now.get(root), before.get(root));
    return pages.cardinality() > 1 + now.get(root).pageCount() / 2 ? null : pages;
  }
}
