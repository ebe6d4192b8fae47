package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.sqlstate.Refusal;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * The plain views that read one table or view, directly or through others, and what becomes of them
 * when it changes. Each must afterwards compute what it did, or the change is refused.
 */
final class DependentViews {
  private final BoundCatalog before;
  private final String name;

  /** It is shared, so that {@code now()} is the same on both sides of a comparison. */
  private final ParameterValues time = ParameterValues.of(List.of());

  /** Each comes after the views that it reads. One that this release refuses has no plan. */
  private final Map<StoredDefinition, Optional<PlainView>> views = new LinkedHashMap<>();

  DependentViews(BoundCatalog before, String name) {
    this.before = before;
    this.name = name;
    before.directory().plainViewsOver(name).stream()
        .map(view -> Map.entry(view, before.plainViewUnlessRefused(view, time)))
        .filter(view -> view.getValue().map(plan -> plan.needs().contains(name)).orElse(true))
        .sorted(Comparator.comparingInt(view -> view.getValue().map(PlainView::depth).orElse(0)))
        .forEachOrdered(view -> views.put(view.getKey(), view.getValue()));
  }

  Set<StoredDefinition> all() {
    return views.keySet();
  }

  /** Refuses to let what they read be dropped. */
  void requireNone() {
    if (!views.isEmpty()) {
      throw Refusal.DEPENDENT_OBJECTS.of(
          name,
          "The view "
              + views.keySet().iterator().next().name
              + " reads "
              + name
              + ": drop that first, or use DROP with CASCADE");
    }
  }

  /** Takes the catalog that has the change, and returns it with the views rewritten to match. */
  Catalog follow(Catalog after, Function<ViewText, String> repair, String complaint) {
    Catalog next = after;
    for (StoredDefinition view : all()) {
      next = followed(view, next, repair).orElseThrow(() -> refusal(complaint, view));
    }
    return next;
  }

  /** Does the same, but drops each view that cannot follow. */
  Catalog followOrDrop(Catalog after, Function<ViewText, String> repair) {
    Catalog next = after;
    for (StoredDefinition view : all()) {
      next = followed(view, next, repair).orElse(next.withoutDefinition(view.name, view.sql));
    }
    return next;
  }

  /** Lets the types of their columns change, as long as their SQL suits the new ones. */
  void requireValidIn(Catalog after, String complaint) {
    BoundCatalog bound = before.forVersion(after);
    for (StoredDefinition view : all()) {
      if (bound.plainViewUnlessRefused(view, time).isEmpty()) {
        throw refusal(complaint, view);
      }
    }
  }

  private Optional<Catalog> followed(
      StoredDefinition view, Catalog after, Function<ViewText, String> repair) {
    PlainView old = views.getOrDefault(view, Optional.empty()).orElse(null);
    if (old == null) {
      return Optional.empty();
    }
    Optional<Object> meaning = Optional.of(ViewMeaning.of(old.relation().query, before.catalog));
    if (meaningIn(after, view).equals(meaning)) {
      return Optional.of(after);
    }
    String sql = repair.apply(new ViewText(view, old.columns(), name));
    Catalog next = after.withoutDefinition(view.name, view.sql).withDefinition(view.name, sql);
    return meaningIn(next, new StoredDefinition(view.name, sql)).equals(meaning)
        ? Optional.of(next)
        : Optional.empty();
  }

  private Optional<Object> meaningIn(Catalog catalog, StoredDefinition view) {
    return before
        .forVersion(catalog)
        .plainViewUnlessRefused(view, time)
        .map(plan -> ViewMeaning.of(plan.relation().query, catalog));
  }

  private InvalidRequestException refusal(String complaint, StoredDefinition view) {
    return Refusal.DEPENDENT_OBJECTS.of(
        name, complaint + " the view " + view.name + ": drop that first");
  }
}
