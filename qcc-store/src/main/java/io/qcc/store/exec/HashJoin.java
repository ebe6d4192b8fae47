package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.kernel.Batch;
import io.qcc.store.schema.Type;
import io.qcc.store.tree.JoinKind;
import io.qcc.store.tree.Node;
import io.qcc.store.vector.KeyBitmap;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An opened join: its build side, kept with a hash table. Thread-safe.
 *
 * <p>The build side is opened first, and its keys then go down to the scans of the probe side as
 * filters. So most rows that would find no match are dropped while their pages are still packed.
 */
final class HashJoin {
  final JoinKind kind;
  final List<Expr> probeKeys;
  final List<Expr> residual;

  /** It has the columns that are wanted of the build side, and then the keys. */
  final TempTable built;

  final Vector[] buildKeys;
  final JoinHashTable table;
  final @Nullable BandIndex band;

  /**
   * By build row, whether it has had a match; or empty if that is not asked. Threads race to set an
   * element, all to the same value, and it is read only after the barrier that ends them.
   */
  final boolean[] matched;

  private final int mark;
  private final List<Expr.ColumnRef> buildColumns;

  private HashJoin(Node.Join node, List<Expr> residual, Demand demand, Execution execution) {
    this.kind = node.kind();
    this.mark = node.mark();
    this.probeKeys = execution.resolve(node.probeKeys());
    this.residual = residual;
    Demand ofBuild = demand.of(node.build());
    this.buildColumns = ofBuild.columnList();
    List<Expr> kept = new ArrayList<>(buildColumns);
    kept.addAll(node.buildKeys());

    List<Demand.KeyFilter> filters = new ArrayList<>(ofBuild.filters());
    filters.addAll(acrossKeys(node, demand));
    this.built = execution.collect(node.build(), kept, filters);
    this.buildKeys = built.columns(buildColumns.size(), kept.size());
    this.table = new JoinHashTable(buildKeys, built.size, built.memory);
    this.band = BandIndex.of(BandIndex.boundsOf(node, residual), built, buildColumns, table);
    int flags = kind.keepsUnmatchedBuild() ? built.size + 1 : 0;
    built.memory.add(flags);
    this.matched = new boolean[flags];
  }

  static Pipeline open(Node.Join node, Demand above, Execution execution) {
    List<Expr> residual = execution.resolve(node.residual());
    Demand demand = above.plus(residual);
    Demand ofProbe = demand.of(node.probe()).plus(node.probeKeys());
    // The build side of a correlated subquery reads what its probe side has found.
    Pipeline probe =
        node.probe() instanceof Node.Correlate ? execution.open(node.probe(), ofProbe) : null;
    HashJoin join = new HashJoin(node, residual, demand, execution);
    if (join.built.size == 0 && !node.kind().keepsUnmatchedProbe()) {
      return TempScan.ofSource(List.of(), above, execution.budget);
    } else if (probe == null) {
      probe = execution.open(node.probe(), ofProbe.withFilters(join.plusOwn(ofProbe.filters())));
    }
    return node.kind().keepsUnmatchedBuild()
        ? UnmatchedBuildRows.after(probe, join)
        : probe.then(join::probe);
  }

  /** Returns a cursor on the joined rows, but for the build rows that have no match. */
  Cursor probe(Cursor input) {
    boolean onePerRow = !kind.givesPairs() || (table.starts == null && residual.isEmpty());
    return onePerRow
        ? input.then(new InPlaceProbe(this, input.batch))
        : new ExpandingProbe(this, input);
  }

  /** Gives a batch a lane for the rows of the build side, with their columns, and returns it. */
  int[] addBuildLane(Batch batch) {
    int lane = batch.addLane();
    for (int i = 0; i < buildColumns.size(); i++) {
      Vector column = built.columns[i];
      batch.bind(buildColumns.get(i), lane, (rows, count, out) -> out.gather(column, rows, count));
    }
    return batch.lane(lane);
  }

  void noteMatches(int[] buildRows, int count) {
    for (int i = 0; matched.length > 0 && i < count; i++) {
      // A write to a line that other threads read is far slower than this test.
      if (!matched[buildRows[i]]) {
        matched[buildRows[i]] = true;
      }
    }
  }

  Expr.ColumnRef markColumn() {
    return new Expr.ColumnRef(mark, 0, Type.BOOLEAN);
  }

  /** A build row is of no use if the probe rows with its key are dropped above. */
  private static List<Demand.KeyFilter> acrossKeys(Node.Join node, Demand demand) {
    List<Demand.KeyFilter> filters = new ArrayList<>();
    for (Demand.KeyFilter filter :
        node.kind() == JoinKind.MARK ? List.<Demand.KeyFilter>of() : demand.filters()) {
      int key = node.probeKeys().indexOf(filter.column());
      if (key >= 0 && node.buildKeys().get(key) instanceof Expr.ColumnRef column) {
        filters.add(filter.on(column));
      }
    }
    return filters;
  }

  private List<Demand.KeyFilter> plusOwn(List<Demand.KeyFilter> fromAbove) {
    List<Demand.KeyFilter> filters = new ArrayList<>(fromAbove);
    for (int key = 0; key < buildKeys.length && !kind.keepsUnmatchedProbe(); key++) {
      KeyBitmap bitmap = table.bitmaps[key];
      if (bitmap != null && probeKeys.get(key) instanceof Expr.ColumnRef column) {
        filters.add(new Demand.KeyFilter(column, bitmap, buildKeys[key], built.size));
      }
    }
    return filters;
  }
}
