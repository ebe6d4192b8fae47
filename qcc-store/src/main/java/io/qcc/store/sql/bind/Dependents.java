package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ParameterValues;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import io.qcc.store.sql.syntax.Mention;
import io.qcc.store.sql.syntax.Select;
import io.qcc.store.sql.syntax.TableName;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.table.Layout;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes the indexes and views of a table through one change of it. Each method is given the catalog
 * that has the changed table, and returns that with the indexes and views to match, or throws with
 * the name of one that cannot follow.
 *
 * <p>They are stored as SQL, so a change could make one of their names mean something else. Each
 * view is therefore bound before and after, and must compute the same from the same columns.
 */
final class Dependents {
  private final BoundCatalog before;
  private final Layout table;
  private final DependentViews plainViews;

  /** It is shared, so that {@code now()} is the same on both sides of a comparison. */
  private final ParameterValues time = ParameterValues.of(List.of());

  /** The table is as it is before the change. */
  Dependents(BoundCatalog before, Layout table) {
    this.before = before;
    this.table = table;
    this.plainViews = new DependentViews(before, table.name());
  }

  Catalog afterAddingColumn(Catalog after) {
    return follow(
        after,
        text -> text.withOnly(table.schema.columns()),
        "The column would change the meaning of");
  }

  Catalog afterRenamingTable(Catalog after, String to) {
    Catalog next = after;
    for (StoredDefinition each : before.definitionsOn(table.name())) {
      if (!isValid(each)) {
        // It could not be rewritten, and would then go with any table that took the old name.
        throw refusal("A rename cannot be followed by", each);
      }
      RenamedText text = RenamedText.ofDefinition(each.sql);
      String sql =
          each.isIndex()
              ? text.with(Mention.Kind.TABLE, table.name(), to)
              : text.withTableInView(each.query(), table.name(), to);
      next = replaced(next, each, sql);
    }
    return follow(next, text -> text.withTableRenamed(to), "The new name cannot be followed by");
  }

  Catalog afterRenamingColumn(Catalog after, String from, String to) {
    Catalog next = after;
    for (StoredDefinition each : before.definitionsOn(table.name())) {
      if (isValid(each)) {
        RenamedText text = RenamedText.ofDefinition(each.sql);
        String sql =
            each.isIndex()
                ? text.with(Mention.Kind.COLUMN, from, to)
                : text.withColumnInView(
                    each.query(),
                    before.viewUnlessRefused(each, time).orElseThrow().schema(),
                    table.name(),
                    from,
                    to,
                    tableWithColumn(each, to));
        next = replaced(next, each, sql);
      }
    }
    return follow(
        next,
        text -> text.withColumnRenamed(table.schema.columns(), from, to),
        "The new name cannot be followed by");
  }

  /** As in PostgreSQL, the column's indexes go with it, and its views only with CASCADE. */
  Catalog afterDroppingColumn(Catalog after, int column, boolean cascade) {
    Catalog next = after;
    for (IndexDefinition index : before.indexesOn(table.name())) {
      if (index.columns().contains(column)) {
        next = without(next, Objects.requireNonNull(before.directory().named(index.name())));
      }
    }
    String name = table.schema.columns().get(column).name();
    String complaint = "The column " + name + " is in";
    for (StoredDefinition view : changedViews(after)) {
      if (!cascade) {
        throw refusal(complaint, view);
      }
      next = without(next, view);
    }
    return cascade
        ? plainViews.followOrDrop(next, text -> text.withoutColumn(name))
        : plainViews.follow(next, text -> text.withoutColumn(name), complaint);
  }

  /** No name changes its meaning here, so a view follows if its SQL suits the new type. */
  Catalog afterWideningColumn(Catalog after, int column, Type type) {
    String complaint = "The new type does not suit";
    BoundCatalog bound = before.forVersion(after);
    for (StoredDefinition view : views()) {
      QueryPlan old = before.viewUnlessRefused(view, time).map(Relation.View::query).orElse(null);
      if (old != null
          && (bound.viewUnlessRefused(view, time).isEmpty()
              || (type.equals(Type.STRING) && TextWidening.changes(old, table.name(), column)))) {
        throw refusal(complaint, view);
      }
    }
    if (type.equals(Type.STRING)) {
      // Text compares in another way, so a plain view must make no use of the column.
      return plainViews.follow(after, text -> text.withOnly(table.schema.columns()), complaint);
    }
    plainViews.requireValidIn(after, complaint);
    return after;
  }

  /** Returns what a view calls the first of its tables that has a column, or null. */
  private @Nullable String tableWithColumn(StoredDefinition view, String column) {
    return view.query().from().stream()
        .map(Select.FromItem::table)
        .filter(each -> before.catalog.table(each.name()).layout().schema.indexOf(column) >= 0)
        .map(TableName::visibleName)
        .findFirst()
        .orElse(null);
  }

  /** Checks the materialized views, and then takes the plain ones along, which may read those. */
  private Catalog follow(Catalog after, Function<ViewText, String> repair, String complaint) {
    List<StoredDefinition> changed = changedViews(after);
    if (!changed.isEmpty()) {
      throw refusal(complaint, changed.get(0));
    }
    return plainViews.follow(after, repair, complaint);
  }

  private List<StoredDefinition> changedViews(Catalog after) {
    BoundCatalog bound = before.forVersion(after);
    return views().stream()
        .filter(view -> !meaningOf(view.name, before).equals(meaningOf(view.name, bound)))
        .toList();
  }

  private List<StoredDefinition> views() {
    return before.definitionsOn(table.name()).stream().filter(each -> !each.isIndex()).toList();
  }

  private boolean isValid(StoredDefinition each) {
    return each.isIndex()
        ? before.indexesOn(table.name()).stream().anyMatch(index -> index.name().equals(each.name))
        : before.viewUnlessRefused(each, time).isPresent();
  }

  /**
   * Returns all that a view's rows depend on, in a form that no name or number of a column is in.
   */
  private Optional<List<?>> meaningOf(String view, BoundCatalog bound) {
    return bound
        .viewUnlessRefused(Objects.requireNonNull(bound.directory().named(view)), time)
        .map(Relation.View::query)
        .map(query -> meaningOf(query, bound.catalog));
  }

  private static List<?> meaningOf(QueryPlan query, Catalog catalog) {
    List<Layout> layouts =
        query.sources().stream()
            .map(source -> catalog.table(source.relation().name()).layout())
            .toList();
    Stream<Expr> having = Stream.ofNullable(query.aggregation()).map(QueryPlan.Aggregation::having);
    List<Expr> computed =
        Stream.of(query.groupInputs(), query.outputs().stream(), having).flatMap(s -> s).toList();
    return List.of(
        Expr.rewrite(
            computed,
            part ->
                part instanceof Expr.ColumnRef column
                    ? new Expr.ColumnRef(
                        column.source(),
                        layouts.get(column.source()).columnIds.idOf(column.column()),
                        column.type())
                    : null),
        query.columns(),
        query.order(),
        Stream.ofNullable(query.aggregation()).map(QueryPlan.Aggregation::sets).toList());
  }

  private static Catalog replaced(Catalog catalog, StoredDefinition old, String sql) {
    return sql.equals(old.sql) ? catalog : without(catalog, old).withDefinition(old.name, sql);
  }

  private static Catalog without(Catalog catalog, StoredDefinition definition) {
    return catalog.withoutDefinition(definition.name, definition.sql);
  }

  private IllegalArgumentException refusal(String complaint, StoredDefinition obstacle) {
    String kind = obstacle.isIndex() ? " the index " : " the view ";
    return Refusal.DEPENDENT_OBJECTS.of(
        table.name(), complaint + kind + obstacle.name + ": drop that first");
  }
}
