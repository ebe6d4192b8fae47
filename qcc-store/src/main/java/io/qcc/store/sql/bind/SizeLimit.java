package io.qcc.store.sql.bind;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.plan.BlockContents;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.sqlstate.Refusal;
import java.util.IdentityHashMap;

/**
 * Bounds the plan of one statement. The parser bounds what is written, but aliases, stars, WITH,
 * and operators that repeat an operand can make far more. A plan is measured as the tree that a
 * later walk will see, however many of its nodes are shared.
 */
final class SizeLimit {
  /** A written operator becomes about three that are bound. */
  private static final int MAX_EXPRESSION_DEPTH = 600;

  private static final int MAX_BLOCK_DEPTH = 100;
  private static final int MAX_VISITS = 4 << 20;

  /** What a block counts for, apart from its expressions. */
  private static final int VISITS_PER_BLOCK = 8;

  private final IdentityHashMap<QueryPlan, Size> sizes = new IdentityHashMap<>(2);
  private long visitsLeft = MAX_VISITS;

  void count(long visits) {
    visitsLeft -= visits;
    if (visitsLeft < 0) {
      throw tooLarge();
    }
  }

  void count(Expr expr) {
    count(expr, 0);
  }

  /** Counts a block that is put into another, and returns it. */
  QueryPlan nested(QueryPlan block) {
    count(sizeOf(block).nodes());
    return block;
  }

  private void count(Expr expr, int depth) {
    if (depth > MAX_EXPRESSION_DEPTH) {
      throw tooLarge();
    }
    count(1);
    if (expr instanceof Expr.Subquery subquery) {
      nested((QueryPlan) subquery.query());
    }
    for (Expr child : expr.children()) {
      count(child, depth + 1);
    }
  }

  private Size sizeOf(QueryPlan block) {
    Size size = sizes.get(block);
    if (size == null) {
      size = measure(BlockContents.of(block));
      sizes.put(block, size);
    }
    return size;
  }

  /** A named query is walked only once, so it adds to the depth alone. */
  private Size measure(BlockContents contents) {
    long nodes = VISITS_PER_BLOCK + contents.expressions().stream().flatMap(Expr::parts).count();
    int depth = 0;
    for (QueryPlan nested : contents.nested()) {
      nodes += sizeOf(nested).nodes();
      depth = Math.max(depth, sizeOf(nested).depth());
    }
    for (QueryPlan named : contents.named()) {
      depth = Math.max(depth, sizeOf(named).depth());
    }
    if (depth == MAX_BLOCK_DEPTH) {
      throw Refusal.TOO_COMPLEX.of(
          "Queries may be built on one another at most " + MAX_BLOCK_DEPTH + " deep");
    }
    return new Size(nodes, depth + 1);
  }

  private static InvalidRequestException tooLarge() {
    return Refusal.TOO_COMPLEX.of("The statement's expressions are too large");
  }

  private record Size(long nodes, int depth) {}
}
