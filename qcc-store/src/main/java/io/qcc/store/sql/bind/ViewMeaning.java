package io.qcc.store.sql.bind;

import io.qcc.store.core.Catalog;
import io.qcc.store.expr.Expr;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.plan.Relation;
import io.qcc.store.schema.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a view's plan to a value that is equal in two versions of the catalog only if the view
 * computes the same in both. Tables and their columns stand there by their ids, and other views and
 * theirs by their names. A query in FROM that only passes columns on leaves no trace.
 */
final class ViewMeaning {
  private final Catalog catalog;

  /** The queries of WITH are each reduced once, and stand for their numbers here. */
  private final Map<Relation.Named, Integer> numbers = new HashMap<>();

  private final List<Object> commonTables = new ArrayList<>();

  private ViewMeaning(Catalog catalog) {
    this.catalog = catalog;
  }

  static Object of(QueryPlan view, Catalog catalog) {
    ViewMeaning meaning = new ViewMeaning(catalog);
    return List.of(view.columns(), meaning.ofBlock(view), meaning.commonTables);
  }

  private Object ofBlock(QueryPlan block) {
    List<Relation> relations = block.sources().stream().map(QueryPlan.Source::relation).toList();
    QueryPlan.Aggregation groups = block.aggregation();
    return Arrays.asList(
        relations.stream().map(this::ofRelation).toList(),
        block.sources().stream().map(source -> ofAll(source.leftJoinOn(), relations)).toList(),
        ofAll(block.filters(), relations),
        groups == null ? null : ofGroups(groups, relations),
        ofAll(block.outputs(), relations),
        block.columns().size(),
        block.distinct(),
        block.order(),
        ofAll(List.of(block.offset(), block.limit()), relations));
  }

  private Object ofGroups(QueryPlan.Aggregation groups, List<Relation> relations) {
    return Arrays.asList(
        ofAll(groups.keys(), relations),
        groups.sets(),
        ofAll(groups.aggregates(), relations),
        ofAll(List.of(groups.having()), relations));
  }

  private Object ofRelation(Relation relation) {
    if (relation instanceof Relation.Table table) {
      return List.of("table", catalog.table(table.name()).handle().id);
    } else if (isView(relation)) {
      return List.of("view", relation.name().toLowerCase(Locale.ROOT));
    } else if (relation instanceof Relation.Named common) {
      if (!numbers.containsKey(common)) {
        commonTables.add(ofBlock(common.query));
        numbers.put(common, commonTables.size());
      }
      return Arrays.asList("with", numbers.get(common));
    } else if (relation instanceof Relation.Derived derived) {
      QueryPlan query = derived.query();
      return passesOn(query) ? ofRelation(query.sources().get(0).relation()) : ofBlock(query);
    } else if (relation instanceof Relation.SetOperation set) {
      return List.of(set.kind(), set.all(), set.inputs().stream().map(this::ofBlock).toList());
    } else if (relation instanceof Relation.FullJoin join) {
      List<Relation> sides = List.of(join.left(), join.right());
      return Arrays.asList(sides.stream().map(this::ofRelation).toList(), ofAll(join.on(), sides));
    }
    return ((Relation.Literal) relation).rows().stream().map(row -> ofAll(row, List.of())).toList();
  }

  private Object ofColumn(Relation relation, int column) {
    if (relation instanceof Relation.Table table) {
      return catalog.table(table.name()).layout().columnIds.idOf(column);
    } else if (isView(relation)) {
      return relation.columns().get(column).name().toLowerCase(Locale.ROOT);
    } else if (relation instanceof Relation.Derived derived && passesOn(derived.query())) {
      Expr output = derived.query().outputs().get(column);
      return output instanceof Expr.ColumnRef inner
          ? ofColumn(derived.query().sources().get(0).relation(), inner.column())
          : output;
    } else if (relation instanceof Relation.FullJoin join) {
      int width = join.left().columns().size();
      return column < width
          ? List.of("left", ofColumn(join.left(), column))
          : List.of("right", ofColumn(join.right(), column - width));
    }
    return column;
  }

  private @Nullable List<Expr> ofAll(@Nullable List<? extends Expr> exprs, List<Relation> from) {
    return exprs == null
        ? null
        : exprs.stream().map(expr -> expr.rewrite(part -> ofPart(part, from))).toList();
  }

  private @Nullable Expr ofPart(Expr part, List<Relation> from) {
    if (part instanceof Expr.ColumnRef column) {
      Object origin = ofColumn(from.get(column.source()), column.column());
      return standingFor(part.type(), column.source(), origin);
    } else if (part instanceof Expr.Subquery subquery) {
      return standingFor(
          part.type(),
          subquery.kind(),
          ofBlock((QueryPlan) subquery.query()),
          ofAll(subquery.arguments(), from),
          ofAll(subquery.operands(), from),
          subquery.column());
    }
    return null;
  }

  /** No constant of SQL has a list as its value, so this is equal to none of those. */
  private static Expr standingFor(Type type, @Nullable Object... parts) {
    return new Expr.Constant(Arrays.asList(parts), type);
  }

  /** Unlike a query of WITH, a plain view adds itself to the views that its query names. */
  private static boolean isView(Relation relation) {
    return relation instanceof Relation.View
        || (relation instanceof Relation.Named named
            && named.footprint().views().size() > named.query.footprint().views().size());
  }

  /** Whether a query has a row for each of its one table's, and computes nothing. */
  private static boolean passesOn(QueryPlan query) {
    return query.sources().size() == 1
        && query.filters().isEmpty()
        && query.aggregation() == null
        && !query.distinct()
        && query.order().isEmpty()
        && query.offset().equals(QueryPlan.NO_OFFSET)
        && query.limit().equals(QueryPlan.NO_LIMIT)
        && query.outputs().stream()
            .allMatch(
                output -> output instanceof Expr.ColumnRef || output instanceof Expr.Constant);
  }
}
