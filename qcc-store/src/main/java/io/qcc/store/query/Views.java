package io.qcc.store.query;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.plan.QueryPlan;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The pre-aggregates' totals. Thread-safe.
 *
 * <p>Writers never touch them. Each is kept with the snapshot that it is of, and a query brings it
 * to its own snapshot: it takes away the old version of each page that differs, and adds the new
 * one. If a column that it reads of a joined table differs, it is computed afresh.
 */
public final class Views {

  /** By their names, as the catalog spells them. Guarded by itself. The totals never change. */
  private final Map<String, Kept> kept = new HashMap<>();

  /** Throws unless a plan can be a view. */
  public static void check(PhysicalPlan plan) {
    View.of("", plan);
  }

  /** Lets go of a view's totals and snapshot, after it has been dropped. */
  public void forget(String name) {
    synchronized (kept) {
      Optional.ofNullable(kept.remove(name)).ifPresent(state -> state.snapshot.close());
    }
  }

  /** Chooses the view with the fewest keys. */
  Optional<Match> match(PhysicalPlan plan, Context context) {
    QueryPlan.Aggregation groups = plan.groups();
    if (groups == null || plan.from().root() < 0) {
      return Optional.empty();
    }
    return context.definitions().viewsOn(plan.from().rootTable().layout.name()).entrySet().stream()
        .map(definition -> View.of(definition.getKey(), definition.getValue()))
        .sorted(Comparator.comparingInt(view -> view.keys().size()))
        .flatMap(
            view -> view.cover(plan.from(), groups).map(rollup -> new Match(view, rollup)).stream())
        .findFirst();
  }

  record Match(View view, View.Rollup rollup) {
    String name() {
      return view.name();
    }

    /** A view may fail on rows or columns that the query itself does not read. */
    Optional<Totals> totals(Context context) {
      return context
          .budget()
          .attempt(() -> rollup.apply(context.views().totalsOf(view, context), context.budget()));
    }
  }

  private Totals totalsOf(View view, Context context) {
    Kept old;
    synchronized (kept) {
      old = kept.get(view.name());
      if (old != null) {
        old.snapshot.retain();
      }
    }
    Totals totals;
    try (PinnedSnapshot held = old == null ? null : old.snapshot) {
      totals =
          old == null || !view.isLike(old.view)
              ? view.compute(context, null)
              : update(old, view, context);
    }
    synchronized (kept) {
      Kept latest = kept.get(view.name());
      // A drop publishes the catalog and then forgets under this lock, so nothing of it stays.
      if (context.definitions().isCurrent(view.name(), view.from().tables())
          && (latest == null || context.snapshot().generation() > latest.snapshot.generation())) {
        // It pins only its own tables, so that it keeps nothing of any other.
        PinnedSnapshot own = context.snapshot().narrowedTo(view.from().tables());
        kept.put(view.name(), new Kept(view, own, totals));
        Optional.ofNullable(latest).ifPresent(replaced -> replaced.snapshot.close());
      }
    }
    return totals;
  }

  private static Totals update(Kept old, View view, Context context) {
    int[] pages = view.differences(old.view, view.from().root()).stream().toArray();
    if (pages.length > 1 + view.from().rootTable().pageCount() / 2
        || view.from().joins().stream()
            .anyMatch(join -> !view.differences(old.view, join.source()).isEmpty())) {
      return view.compute(context, null);
    } else if (pages.length == 0) {
      return old.totals;
    }
    Context before = context.on(old.snapshot);
    return new Totals(view.measures())
        .addAll(old.totals, 1, context.budget())
        .addAll(view.compute(context, pages), 1, context.budget())
        .addAll(old.view.compute(before, pages), -1, context.budget());
  }

  private record Kept(View view, PinnedSnapshot snapshot, Totals totals) {}
}
