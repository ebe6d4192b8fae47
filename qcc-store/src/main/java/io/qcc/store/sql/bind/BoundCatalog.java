package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.expr.ValueNeededException;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One version of the catalog, with its indexes and views bound. Those of a table are bound when a
 * statement first asks for them, and then kept. Thread-safe: threads that race to bind the same
 * thing get equal results, and one is kept.
 */
public final class BoundCatalog {
  public final Catalog catalog;

  /** The directory of an earlier version, until it is first needed and brought up to date. */
  private volatile DefinitionDirectory directory;

  private volatile boolean directoryIsCurrent;

  // These are by names as the catalog spells them.
  private final Map<String, List<IndexDefinition>> indexesByTable = new ConcurrentHashMap<>();
  private final Map<String, List<Relation.View>> viewsByTable = new ConcurrentHashMap<>();
  private final Map<String, Optional<Relation.View>> openViews = new ConcurrentHashMap<>();
  private final Map<String, Optional<PlainView>> openPlainViews = new ConcurrentHashMap<>();

  public BoundCatalog(Catalog catalog) {
    this(catalog, DefinitionDirectory.EMPTY);
  }

  private BoundCatalog(Catalog catalog, DefinitionDirectory directory) {
    this.catalog = catalog;
    this.directory = directory;
  }

  /** Returns the same for another version, which shares the statements that have been parsed. */
  public BoundCatalog forVersion(Catalog other) {
    return other == catalog ? this : new BoundCatalog(other, directory);
  }

  /** Returns all indexes and views, in the order of their names. */
  public Collection<StoredDefinition> definitions() {
    return directory().all();
  }

  /** Returns the indexes and materialized views that must go with a table. */
  public Collection<StoredDefinition> definitionsOn(String table) {
    return directory().on(table);
  }

  /** Refuses to let a table be dropped from under a plain view. */
  public void requireNoPlainViewOver(String table) {
    new DependentViews(this, table).requireNone();
  }

  /** Returns a table's indexes, but for those that are now refused. */
  public List<IndexDefinition> indexesOn(String table) {
    return remembered(indexesByTable, table, this::bindIndexesOn);
  }

  /**
   * Returns the materialized views on a table that may serve other queries, with their plans open.
   */
  public List<Relation.View> viewsOn(String table) {
    return remembered(viewsByTable, table, this::bindViewsOn);
  }

  /** Binds a view at a given time, or returns nothing if it is refused. */
  Optional<Relation.View> viewUnlessRefused(StoredDefinition view, ParameterValues time) {
    return unlessRefused(() -> view.bindView(contextOf(time, false)));
  }

  /** Does the same for a plain view of this version. */
  Optional<PlainView> plainViewUnlessRefused(StoredDefinition view, ParameterValues time) {
    return unlessRefused(() -> view.bindPlainView(contextOf(time, false)));
  }

  /** All mentions in a statement get one object, whether or not it needs the statement's time. */
  PlainView plainView(StoredDefinition view, BindContext context) {
    return openPlainView(view)
        .orElseGet(
            () -> remembered(context.boundViews(), view.name, name -> view.bindPlainView(context)));
  }

  DefinitionDirectory directory() {
    if (!directoryIsCurrent) {
      directory = directory.updatedTo(catalog.definitions);
      directoryIsCurrent = true;
    }
    return directory;
  }

  Relation table(String name) {
    return new Relation.Table(catalog.table(name).layout().schema);
  }

  /** Returns the table or the view of this name. */
  Relation relation(String name, BindContext context) {
    context.namesInFrom().add(name);
    StoredDefinition view = catalog.definitions.containsKey(name) ? directory().named(name) : null;
    if (view == null || view.isIndex()) {
      return table(name);
    } else if (context.open()) {
      Optional<? extends Relation> open =
          view.isPlainView() ? openPlainView(view).map(PlainView::relation) : openView(view);
      return open.orElseThrow(ValueNeededException::new);
    }
    try {
      return view.isPlainView()
          ? plainView(view, context).relation()
          : openView(view).orElseGet(() -> view.bindView(context));
    } catch (InvalidRequestException e) {
      throw Refusal.INVALID_DEFINITION.causedBy(
          e,
          "The view "
              + name
              + " is no longer valid: drop it, and make it again. "
              + e.getMessage()
              + ". It was made by: "
              + view.sql);
    }
  }

  private List<IndexDefinition> bindIndexesOn(String table) {
    return definitionsOn(table).stream()
        .filter(StoredDefinition::isIndex)
        .flatMap(index -> unlessRefused(() -> index.bindIndex(catalog)).stream())
        .toList();
  }

  /** A view whose groups depend on {@code now()} would have to be computed anew for each query. */
  private List<Relation.View> bindViewsOn(String table) {
    Expr now = new Expr.StatementTime(Type.TIMESTAMP);
    return definitionsOn(table).stream()
        .filter(view -> !view.isIndex())
        .flatMap(view -> openView(view).stream())
        .filter(view -> view.query().groupInputs().noneMatch(expr -> expr.contains(now::equals)))
        .toList();
  }

  /** Returns nothing if the view is refused, or cannot be bound without the statement's time. */
  private Optional<Relation.View> openView(StoredDefinition view) {
    return remembered(
        openViews,
        view.name,
        name -> unlessRefused(() -> view.bindView(contextOf(ParameterValues.of(List.of()), true))));
  }

  private Optional<PlainView> openPlainView(StoredDefinition view) {
    return remembered(
        openPlainViews,
        view.name,
        name ->
            unlessRefused(
                () -> view.bindPlainView(contextOf(ParameterValues.of(List.of()), true))));
  }

  /** What is kept must not depend on the limits of the statement that happened to ask first. */
  private BindContext contextOf(ParameterValues time, boolean open) {
    return new BindContext(this, time, open, QueryBudget.unlimited(), "");
  }

  private static <T> Optional<T> unlessRefused(Supplier<T> binding) {
    try {
      return Optional.of(binding.get());
    } catch (InvalidRequestException | ValueNeededException refused) {
      return Optional.empty();
    }
  }

  /** Unlike {@code computeIfAbsent}, this holds no lock while it binds, so it may be nested. */
  private static <V> V remembered(Map<String, V> known, String name, Function<String, V> binding) {
    V value = known.get(name);
    if (value == null) {
      V bound = binding.apply(name);
      value = Objects.requireNonNullElse(known.putIfAbsent(name, bound), bound);
    }
    return value;
  }
}
