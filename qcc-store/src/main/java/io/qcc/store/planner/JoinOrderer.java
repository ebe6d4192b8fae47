package io.qcc.store.planner;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.page.Page;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the order of a block's joins, and the build side of each, by the rows that it expects. It
 * tries all trees for a few relations. For more, or where a product cannot be avoided, it keeps
 * making the join with the smallest result.
 */
final class JoinOrderer {
  private static final int MAX_EXHAUSTIVE = 8;

  /** To keep a row and put it into a hash table costs about as much as so many probes. */
  private static final int COST_OF_BUILD = 4;

  private final JoinGraph graph;
  private final List<Node> leaves;
  private final Estimator estimator;
  private final List<Edge> edges = new ArrayList<>();

  /** A tree of joins. A leaf has no sides. For a left join, the second is the padded relation. */
  private record Plan(
      long relations, double rows, double cost, boolean connected, List<Plan> sides) {}

  /**
   * An equality, or a class of them.
   *
   * @param relations all that it names
   * @param members a value of each of them, or else the two sides
   */
  private record Edge(long relations, List<Member> members, boolean isClass) {
    /** Returns the member with the fewest values that some relations give, or null. */
    @Nullable Member within(long set) {
      Member best = null;
      for (Member member : members) {
        if ((member.needs & ~set) == 0 && (best == null || member.values < best.values)) {
          best = member;
        }
      }
      return best;
    }
  }

  private record Member(Expr value, long needs, double values) {}

  JoinOrderer(JoinGraph graph, List<Node> leaves, Estimator estimator) {
    this.graph = graph;
    this.leaves = leaves;
    this.estimator = estimator;
    graph.classes.forEach(members -> addEdge(members, true));
    graph.conditions.forEach(
        each -> addEdge(Conditions.argsOf(each.expr(), Operator.EQUAL), false));
  }

  Node best() {
    List<Plan> singles =
        IntStream.range(0, leaves.size())
            .mapToObj(i -> new Plan(1L << i, leaves.get(i).rows(), 0, true, List.of()))
            .toList();
    Plan plan = singles.size() <= MAX_EXHAUSTIVE ? exhaustive(singles) : null;
    return nodeOf(plan != null ? plan : greedy(new ArrayList<>(singles)));
  }

  private void addEdge(List<? extends Expr> values, boolean isClass) {
    List<Member> members = new ArrayList<>();
    for (Expr value : values) {
      long needs = graph.relationsOf(value);
      if (needs == 0) {
        return;
      }
      members.add(
          new Member(
              value,
              needs,
              estimator.valuesOf(value, leaves.get(Long.numberOfTrailingZeros(needs)))));
    }
    edges.add(
        new Edge(
            members.stream().mapToLong(Member::needs).reduce(0, (one, other) -> one | other),
            members,
            isClass));
  }

  private @Nullable Plan exhaustive(List<Plan> singles) {
    @Nullable Plan[] best = new Plan[1 << singles.size()];
    singles.forEach(single -> best[(int) single.relations] = single);
    for (int set = 1; set < best.length; set++) {
      for (int part = (set - 1) & set; part > (set ^ part); part = (part - 1) & set) {
        Plan one = best[set ^ part];
        Plan other = best[part];
        Plan joined = one == null || other == null ? null : join(one, other);
        Plan known = best[set];
        if (joined != null && joined.connected && (known == null || joined.cost < known.cost)) {
          best[set] = joined;
        }
      }
    }
    return best[best.length - 1];
  }

  private Plan greedy(List<Plan> plans) {
    Comparator<Plan> better =
        Comparator.comparing((Plan plan) -> !plan.connected).thenComparingDouble(Plan::rows);
    while (plans.size() > 1) {
      estimator.budget.check();
      Plan best = null;
      for (int i = 0; i < plans.size(); i++) {
        for (int j = i + 1; j < plans.size(); j++) {
          Plan joined = join(plans.get(i), plans.get(j));
          best =
              joined != null && (best == null || better.compare(joined, best) < 0) ? joined : best;
        }
      }
      long taken = Objects.requireNonNull(best).relations;
      plans.removeIf(plan -> (plan.relations & taken) != 0);
      plans.add(0, best);
    }
    return plans.get(0);
  }

  /** Returns null if the two cannot be joined yet. A padded relation joins only by itself. */
  private @Nullable Plan join(Plan one, Plan other) {
    if (isPadded(one)) {
      return isPadded(other) ? null : join(other, one);
    }
    boolean connected = isPadded(other);
    double rows = one.rows * other.rows;
    if (isPadded(other)) {
      JoinGraph.Condition on = graph.leftJoinOf(Long.numberOfTrailingZeros(other.relations));
      if ((on.needs() & ~one.relations) != 0) {
        return null;
      }
      rows = Math.max(one.rows, rows / spreadOf(on, other.relations));
    } else {
      double spread = spreadOfEdges(one.relations, other.relations);
      connected = spread > 0;
      rows /= Math.max(1, spread);
    }
    for (JoinGraph.Condition condition : graph.conditions) {
      boolean counted =
          !isPadded(other) && !Conditions.argsOf(condition.expr(), Operator.EQUAL).isEmpty();
      rows *= isDue(condition, one, other) && !counted ? Estimator.PASS_RATE : 1;
    }
    double work =
        COST_OF_BUILD * Math.min(one.rows, other.rows) + Math.max(one.rows, other.rows) + rows;
    return new Plan(
        one.relations | other.relations,
        Math.max(1, rows),
        one.cost + other.cost + work,
        connected,
        List.of(one, other));
  }

  /**
   * Returns by how much the equalities between two sets divide their product, or 0 if there are
   * none.
   */
  private double spreadOfEdges(long one, long other) {
    double product = 1;
    double greatest = 0;
    long inAll = -1;
    for (Edge edge : edges) {
      Member left =
          (edge.relations & one) == 0 || (edge.relations & other) == 0 ? null : edge.within(one);
      Member right = left == null ? null : edge.within(other);
      if (left != null && right != null) {
        product *= Math.max(left.values, right.values);
        greatest = Math.max(greatest, Math.max(left.values, right.values));
        inAll &= edge.relations;
      }
    }
    if (greatest == 0) {
      return 0;
    } else if ((inAll & one) == 0 || (inAll & other) == 0) {
      return product;
    }
    // A key of several columns has no more values than its table has rows.
    double rows = Math.min(allRowsOf(inAll & one), allRowsOf(inAll & other));
    return Math.max(greatest, Math.min(product, rows));
  }

  private double spreadOf(JoinGraph.Condition on, long padded) {
    double spread = 1;
    for (Expr condition : on.expr().conjuncts()) {
      for (Expr side : Conditions.argsOf(condition, Operator.EQUAL)) {
        long needs = graph.relationsOf(side);
        Node leaf = leaves.get(Long.numberOfTrailingZeros(needs == 0 ? padded : needs));
        spread = Math.max(spread, estimator.valuesOf(side, leaf));
      }
    }
    return spread;
  }

  private double allRowsOf(long relations) {
    Node leaf = leaves.get(Long.numberOfTrailingZeros(relations));
    return leaf instanceof Node.Scan scan ? scan.table().rowCount : leaf.rows();
  }

  private boolean isPadded(Plan plan) {
    return (plan.relations & ~graph.padded) == 0;
  }

  /** Whether a join is the first to have all that a condition needs. */
  private boolean isDue(JoinGraph.Condition condition, Plan one, Plan other) {
    long needs = condition.needs();
    return (needs & ~(one.relations | other.relations)) == 0
        && (needs & ~one.relations) != 0
        && (isPadded(other) || (needs & ~other.relations) != 0);
  }

  private Node nodeOf(Plan plan) {
    if (plan.sides.isEmpty()) {
      return leaves.get(Long.numberOfTrailingZeros(plan.relations));
    }
    Plan one = plan.sides.get(0);
    Plan other = plan.sides.get(1);
    List<Expr> due = new ArrayList<>();
    for (Edge edge : edges) {
      Member left = edge.within(one.relations);
      Member right = edge.within(other.relations);
      if (edge.isClass && left != null && right != null) {
        due.add(Conditions.equal(left.value, right.value));
      }
    }
    graph.conditions.stream()
        .filter(each -> isDue(each, one, other))
        .forEach(each -> due.add(each.expr()));
    // Among small sides the first is probed, so that their rows come in the order that was written.
    boolean swaps = other.rows > Math.max(one.rows, Page.CELLS / 8.0);
    Node probe = nodeOf(swaps ? other : one);
    Node build = nodeOf(swaps ? one : other);
    if (!isPadded(other)) {
      return Joins.of(JoinKind.INNER, probe, build, due, plan.rows);
    }
    List<Expr> on =
        Conditions.simplify(
            List.of(graph.leftJoinOf(Long.numberOfTrailingZeros(other.relations)).expr()));
    Node join = Joins.of(swaps ? JoinKind.RIGHT : JoinKind.LEFT, probe, build, on, plan.rows);
    return due.isEmpty() ? join : new Node.Filter(join, due, plan.rows);
  }
}
