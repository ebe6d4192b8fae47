package io.qcc.store.query;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.table.StoreVersion;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * The pre-aggregates' totals. Thread-safe.
 *
 * <p>Writers never touch them. Each is kept with the cut that it is of, and a query brings it to
 * its own cut: it takes away the old version of each page that differs, and adds the new one. If a
 * column that it reads of a joined table differs, it is computed afresh.
 */
public final class Views {
  private final BiFunction<StoreVersion, String, Map<String, Plan>> definitions;
  private final Predicate<String> isLive;

  /** Guarded by itself. Totals in here are never changed. */
  private final Map<String, Kept> kept = new HashMap<>();

  /** Takes the views in an image that read a table, and whether a name is still defined. */
  public Views(
      BiFunction<StoreVersion, String, Map<String, Plan>> definitions, Predicate<String> isLive) {
    this.isLive = isLive;
    this.definitions = definitions;
  }

  /** Throws unless a plan can be a view. */
  public static void check(Plan plan) {
    View.of("", plan);
  }

  /** Lets go of the cuts of views that have been dropped. */
  public void prune() {
    synchronized (kept) {
      List.copyOf(kept.keySet()).stream()
          .filter(isLive.negate())
          .map(kept::remove)
          .forEach(state -> state.cut.close());
    }
  }

  /** Chooses the view with the fewest keys. */
  Optional<Match> match(Plan plan, Context context) {
    Plan.Groups groups = plan.groups();
    if (groups == null || plan.from().root() < 0) {
      return Optional.empty();
    }
    return definitions
        .apply(context.cut().image, plan.from().rootTable().layout.name())
        .entrySet()
        .stream()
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
          .limits()
          .attempt(() -> rollup.apply(context.views().totalsOf(view, context), context.limits()));
    }
  }

  private Totals totalsOf(View view, Context context) {
    Kept old;
    synchronized (kept) {
      old = kept.get(view.name());
      if (old != null) {
        old.cut.retain();
      }
    }
    Totals totals;
    try (PinnedSnapshot held = old == null ? null : old.cut) {
      totals =
          old == null || !view.isLike(old.view)
              ? view.compute(context, null)
              : update(old, view, context);
    }
    synchronized (kept) {
      Kept latest = kept.get(view.name());
      if (isLive.test(view.name()) && (latest == null || context.cut().isAfter(latest.cut))) {
        kept.put(view.name(), new Kept(view, context.cut().retain(), totals));
        Optional.ofNullable(latest).ifPresent(replaced -> replaced.cut.close());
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
    Context before = new Context(old.cut, context.limits(), context.indexes(), context.views());
    return new Totals(view.measures())
        .addAll(old.totals, 1, context.limits())
        .addAll(view.compute(context, pages), 1, context.limits())
        .addAll(old.view.compute(before, pages), -1, context.limits());
  }

  private record Kept(View view, PinnedSnapshot cut, Totals totals) {}
}
