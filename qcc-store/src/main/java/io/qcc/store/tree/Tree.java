package io.qcc.store.tree;

import io.qcc.store.expr.Expr;
import java.util.List;

/**
 * Some values for each row of a node. As the query of an {@link Expr.Subquery}, it is one that has
 * no arguments. That is run once, before the operator that uses it, and becomes a constant.
 *
 * <p>It is equal only to itself, so comparing expressions never walks a tree.
 */
public final class Tree implements Expr.Subquery.Query {
  private final Node root;
  private final List<Expr> outputs;

  public Tree(Node root, List<Expr> outputs) {
    this.root = root;
    this.outputs = outputs;
  }

  public Node root() {
    return root;
  }

  public List<Expr> outputs() {
    return outputs;
  }
}
