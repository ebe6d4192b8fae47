package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.kernel.Kernel;
import io.qcc.store.page.Pager;
import io.qcc.store.tree.Node;
import io.qcc.store.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives the outputs of some branches as columns of its own. Each is computed when it is read. */
final class Projection extends Cursor {
  private final List<Branch> branches;
  private final int[] rows;
  private @Nullable Branch branch;
  private @Nullable Cursor input;
  private Kernel[] outputs = {};

  /** It has the outputs that are wanted, and its morsels are numbered from the first on. */
  private record Branch(Pipeline pipeline, List<Expr> outputs, int first) {}

  private Projection(List<Branch> branches, List<Expr.ColumnRef> names, QueryBudget budget) {
    super(new Batch(budget));
    this.branches = branches;
    this.rows = batch.lane(batch.addLane());
    for (int i = 0; i < names.size(); i++) {
      int index = i;
      batch.bind(
          names.get(i),
          0,
          (wanted, count, out) -> out.gather(outputs[index].evaluate(), wanted, count));
    }
  }

  static Pipeline open(Node.Project node, Demand demand, Execution execution) {
    List<Expr.ColumnRef> names = demand.columnList();
    List<Branch> branches = new ArrayList<>();
    List<Integer> barriers = new ArrayList<>();
    int morsels = 0;
    for (Tree tree : node.branches()) {
      List<Expr> wanted =
          execution.resolve(names.stream().map(name -> tree.outputs().get(name.column())).toList());
      Demand inner = new Demand(Set.of(), demand.filtersThrough(tree.outputs(), column -> true));
      Branch branch = new Branch(execution.open(tree.root(), inner.plus(wanted)), wanted, morsels);
      branch.pipeline.barriers().forEach(barrier -> barriers.add(branch.first + barrier));
      branches.addAll(branch.pipeline.morsels() == 0 ? List.of() : List.of(branch));
      morsels += branch.pipeline.morsels();
    }
    return new Pipeline(morsels, barriers, () -> new Projection(branches, names, execution.budget));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  void seek(int morsel) {
    Branch next = branchOf(morsel);
    Cursor cursor = input;
    if (cursor == null || next != branch) {
      cursor = next.pipeline.cursors().get();
      outputs = next.outputs.stream().map(cursor.batch::kernel).toArray(Kernel[]::new);
      input = cursor;
      branch = next;
    }
    cursor.seek(morsel - next.first);
  }

  @Override
  boolean next() {
    if (input == null || !input.next()) {
      return false;
    }
    System.arraycopy(Pager.ALL_OFFSETS, 0, rows, 0, input.batch.size());
    batch.start(input.batch.size());
    return true;
  }

  private Branch branchOf(int morsel) {
    int low = 0;
    for (int high = branches.size() - 1; low < high; ) {
      int middle = (low + high + 1) >>> 1;
      if (branches.get(middle).first <= morsel) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return branches.get(low);
  }
}
