package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.plan.WritePlan;
import io.qcc.store.schema.Schema;
import io.qcc.store.sql.syntax.Statement;
import io.qcc.store.sqlstate.Refusal;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * Binds the making, replacing and dropping of plain views.
 *
 * <p>Every view in the catalog can be bound, because of the names that statements hold:
 *
 * <ul>
 *   <li>One that makes or replaces a view holds all tables and views that it reads, at any depth.
 *       So while a name is held, no view comes to depend on it.
 *   <li>One that changes or drops a table or a view holds all views over it, at any depth. So two
 *       changes beneath one view take turns, and the second is checked against the first's result.
 * </ul>
 */
final class ViewBinder {
  private static final int MAX_DEPTH = 32;

  private final BindContext context;
  private final Catalog catalog;

  ViewBinder(BindContext context) {
    this.context = context;
    this.catalog = context.catalog();
  }

  WritePlan create(Statement.CreatePlainView create) {
    String name = create.name();
    if (create.ifNotExists() && catalog.definitions.containsKey(name)) {
      return new WritePlan.ChangeViews(name, Set.of(), Map.of());
    }
    PlainView view = PlainView.bind(name, create, context.forDefinition(context.text()));
    SchemaBinder.schemaOf(name, view.columns()); // It refuses names that a table could not have.
    requireShallow(view);
    Set<String> held = new HashSet<>(view.needs());
    StoredDefinition old = context.bound().directory().named(name);
    Catalog after;
    if (!create.orReplace() || old == null || !old.isPlainView()) {
      after = catalog.withDefinition(name, context.text());
    } else if (view.needs().contains(name)) {
      throw Refusal.INVALID_DEFINITION.of(name, "The view " + name + " would read itself");
    } else {
      DependentViews dependents = new DependentViews(context.bound(), name);
      dependents.all().forEach(dependent -> held.add(dependent.name));
      held.addAll(tablesUnder(name));
      after = replace(old, dependents);
    }
    return new WritePlan.ChangeViews(name, held, changesIn(catalog, after));
  }

  /** Drops the plain views over a table or a view, and then any that are given besides. */
  WritePlan.ChangeViews dropOver(String name, boolean cascade, List<StoredDefinition> besides) {
    DependentViews dependents = new DependentViews(context.bound(), name);
    if (!cascade) {
      dependents.requireNone();
    }
    Map<String, Optional<String>> dropped = new HashMap<>();
    dependents.all().forEach(view -> dropped.put(view.name, Optional.empty()));
    besides.forEach(view -> dropped.put(view.name, Optional.empty()));
    Set<String> held = new HashSet<>(dropped.keySet());
    dropped.keySet().forEach(view -> held.addAll(tablesUnder(view)));
    return new WritePlan.ChangeViews(name, held, dropped);
  }

  /** A body that reads a plain view has declared its tables, so to hold those waits for it. */
  private Set<String> tablesUnder(String name) {
    StoredDefinition view = context.bound().directory().named(name);
    return view == null || !view.isPlainView()
        ? Set.of()
        : find(name, context.bound()).map(each -> each.relation().query.reads()).orElse(Set.of());
  }

  /** Returns the new SQL of each index and view that differs, or none for one that has gone. */
  static Map<String, Optional<String>> changesIn(Catalog before, Catalog after) {
    Map<String, Optional<String>> changed = new HashMap<>();
    for (String name : before.definitions.namesThatDifferIn(after.definitions)) {
      changed.put(name, Optional.ofNullable(after.definitions.get(name)));
    }
    for (String name : after.definitions.namesThatDifferIn(before.definitions)) {
      changed.put(name, Optional.ofNullable(after.definitions.get(name)));
    }
    return changed;
  }

  /** The views over it keep to the columns that it had. */
  private Catalog replace(StoredDefinition old, DependentViews dependents) {
    List<Schema.Field> columns =
        find(old.name, context.bound()).map(PlainView::columns).orElse(List.of());
    Catalog after =
        dependents.follow(
            catalog.withoutDefinition(old.name, old.sql).withDefinition(old.name, context.text()),
            text -> text.withOnly(columns),
            "The new columns do not suit");
    BoundCatalog bound = context.bound().forVersion(after);
    dependents.all().forEach(view -> requireShallow(find(view.name, bound).orElseThrow()));
    return after;
  }

  private Optional<PlainView> find(String name, BoundCatalog bound) {
    StoredDefinition view = Objects.requireNonNull(bound.directory().named(name));
    return bound.plainViewUnlessRefused(view, context.values());
  }

  private static void requireShallow(PlainView view) {
    if (view.depth() > MAX_DEPTH) {
      throw Refusal.TOO_COMPLEX.of(
          view.relation().name(), "Views may be nested at most " + MAX_DEPTH + " deep");
    }
  }
}
