package io.qcc.store.tree;

import io.qcc.store.expr.Expr;
import io.qcc.store.page.Pager;
import io.qcc.store.plan.IndexDefinition;
import io.qcc.store.plan.QueryPlan;
import io.qcc.store.schema.Type;
import io.qcc.store.table.TableVersion;
import io.qcc.store.vector.TempTable;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An operator, with its inputs.
 *
 * <p>A node that makes columns has a <i>source</i>, which is a number that no other node of the
 * statement has. An {@link Expr.ColumnRef} names a column by that number, wherever it stands above.
 * So no node lists the columns that it only passes on, and none is read unless it is used.
 */
public sealed interface Node {
  /** Returns how many rows the planner expects. */
  double rows();

  default List<Node> inputs() {
    return List.of();
  }

  /** Whether the columns of a source can be used above it. */
  default boolean gives(int wanted) {
    return inputs().stream().anyMatch(input -> input.gives(wanted));
  }

  /** Returns the node that makes the columns of a source, which it must give. */
  default Node origin(int source) {
    return this instanceof Source
        ? this
        : inputs().stream()
            .filter(input -> input.gives(source))
            .findFirst()
            .map(input -> input.origin(source))
            .orElse(this);
  }

  /** A node above which only its own columns can be used. */
  sealed interface Source extends Node {
    int source();

    @Override
    default boolean gives(int wanted) {
      return wanted == source();
    }
  }

  /** A node with one input. */
  sealed interface Unary extends Node {
    Node input();

    @Override
    default List<Node> inputs() {
      return List.of(input());
    }

    @Override
    default double rows() {
      return input().rows();
    }
  }

  /**
   * The rows of a snapshot's table that pass some conditions, by their row ids.
   *
   * @param pages those that it keeps to, or null for all
   */
  record Scan(
      int source,
      TableVersion table,
      Pager pager,
      List<IndexDefinition> indexes,
      List<Expr> filters,
      double rows,
      @Nullable BitSet pages)
      implements Source {
    public Scan(
        int source,
        TableVersion table,
        Pager pager,
        List<IndexDefinition> indexes,
        List<Expr> filters,
        double rows) {
      this(source, table, pager, indexes, filters, rows, null);
    }

    public boolean includes(int page) {
      return pages == null || pages.get(page);
    }
  }

  /**
   * A block's groups, merged from those of a materialized view. It has an {@link Aggregate}'s
   * columns.
   */
  record ViewScan(int source, String name, QueryPlan block, Reader reader, double rows)
      implements Source {
    /** Gives its rows. */
    public interface Reader {
      /** Returns nothing if the view fails, as it may on rows that the block does not read. */
      Optional<List<TempTable>> read();

      /** Plans the same rows from the tables. */
      Tree withoutView();
    }

    public QueryPlan.Aggregation groups() {
      return Objects.requireNonNull(block.aggregation());
    }
  }

  /** Rows that have been computed outside the tree. */
  record Given(int source, List<Type> types, List<@Nullable Object[]> values) implements Source {
    @Override
    public double rows() {
      return values.size();
    }
  }

  /** Rows of values that need no table. */
  record Literal(int source, List<List<Expr>> values) implements Source {
    @Override
    public double rows() {
      return values.size();
    }
  }

  /** The outputs of each branch in turn. With several branches it is UNION ALL. */
  record Project(int source, List<Tree> branches) implements Source {
    @Override
    public List<Node> inputs() {
      return branches.stream().map(Tree::root).toList();
    }

    @Override
    public double rows() {
      return branches.stream().mapToDouble(branch -> branch.root().rows()).sum();
    }
  }

  /** The outputs of a tree that is computed once, however many such nodes have that object. */
  record Shared(int source, String name, Tree tree) implements Source {
    @Override
    public List<Node> inputs() {
      return List.of(tree.root());
    }

    @Override
    public double rows() {
      return tree.root().rows();
    }
  }

  record Filter(Node input, List<Expr> conditions, double rows) implements Unary {}

  /**
   * A hash join, which gives its rows in the order of the probe side. With no keys, it tries all
   * pairs.
   *
   * @param residual further conditions, which only the kinds that give pairs may have
   * @param mark for a MARK join, the source of its one column
   */
  record Join(
      JoinKind kind,
      Node probe,
      Node build,
      List<Expr> probeKeys,
      List<Expr> buildKeys,
      List<Expr> residual,
      int mark,
      double rows)
      implements Node {
    public static final int NO_MARK = -1;

    @Override
    public List<Node> inputs() {
      return List.of(probe, build);
    }

    @Override
    public boolean gives(int wanted) {
      return wanted == mark || probe.gives(wanted) || (kind.givesPairs() && build.gives(wanted));
    }
  }

  /**
   * Keeps its input, and numbers the different rows of a correlated subquery's arguments. That
   * number is its one column. It is the probe side of a join whose build side has its {@link
   * Domain}.
   */
  record Correlate(int source, Node input, List<Expr> arguments) implements Unary {
    @Override
    public boolean gives(int wanted) {
      return wanted == source || input.gives(wanted);
    }
  }

  /**
   * For each different row of arguments that a {@link Correlate} has, its number and then those.
   */
  record Domain(int source, Correlate of, double rows) implements Source {}

  /** Its columns are those that {@link QueryPlan.Aggregation} describes. */
  record Aggregate(
      int source,
      Node input,
      List<Expr> keys,
      List<BitSet> sets,
      List<Expr.Aggregate> aggregates,
      double rows)
      implements Source, Unary {}

  /** The first row with each value of some keys, as it comes. */
  record Distinct(Node input, List<Expr> keys, double rows) implements Unary {}

  /** Adds a column for each function. They all have the same partition and order. */
  record Window(int source, Node input, List<Expr.Window> functions) implements Unary {
    @Override
    public boolean gives(int wanted) {
      return wanted == source || input.gives(wanted);
    }
  }

  /** It need not give more than the first so many rows. Ties keep their order. */
  record Sort(Node input, List<Expr.SortKey> keys, long wanted) implements Unary {}

  record Limit(Node input, long offset, long limit) implements Unary {
    @Override
    public double rows() {
      return Math.min(input.rows(), (double) limit);
    }
  }
}
