package io.qcc.store.plan;

import io.qcc.store.expr.Expr;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What one block of a query holds directly, in its clauses and in its FROM.
 *
 * @param nested its derived tables, the inputs of its set operations, and its subqueries, each as
 *     often as it stands there
 * @param named the queries of the views and the WITHs that it names
 */
public record BlockContents(List<Expr> expressions, List<QueryPlan> nested, List<QueryPlan> named) {
  public static BlockContents of(QueryPlan block) {
    BlockContents contents =
        new BlockContents(
            new ArrayList<>(block.expressions().toList()), new ArrayList<>(), new ArrayList<>());
    block.sources().forEach(source -> contents.add(source.relation()));
    contents.expressions.stream().flatMap(Expr::parts).forEach(contents::addIfSubquery);
    return contents;
  }

  /** Returns a query and all blocks in it, at any depth. One that is shared comes only once. */
  public static List<QueryPlan> allBlocks(QueryPlan query) {
    Set<QueryPlan> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<QueryPlan> blocks = new ArrayList<>(List.of(query));
    for (int i = 0; i < blocks.size() && !query.footprint().flat(); i++) {
      BlockContents contents = of(blocks.get(i));
      Stream.concat(contents.nested.stream(), contents.named.stream())
          .filter(seen::add)
          .forEach(blocks::add);
    }
    return blocks;
  }

  private void add(Relation relation) {
    if (relation instanceof Relation.Derived derived) {
      nested.add(derived.query());
    } else if (relation instanceof Relation.SetOperation operation) {
      nested.addAll(operation.inputs());
    } else if (relation instanceof Relation.Named common) {
      named.add(common.query);
    } else if (relation instanceof Relation.View view) {
      named.add(view.query());
    } else if (relation instanceof Relation.Literal literal) {
      literal.rows().forEach(expressions::addAll);
    } else if (relation instanceof Relation.FullJoin join) {
      expressions.addAll(join.on());
      add(join.left());
      add(join.right());
    }
  }

  private void addIfSubquery(Expr part) {
    if (part instanceof Expr.Subquery subquery) {
      nested.add((QueryPlan) subquery.query());
    }
  }
}
