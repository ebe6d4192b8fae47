package io.qcc.store.exec;

import io.qcc.store.expr.Expr;
import io.qcc.store.tree.Node;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What each operator has done in one run, for EXPLAIN ANALYZE. The query's own thread opens the
 * nodes and reads the figures, and its helpers only add to the counters.
 */
public final class Profile {
  private final IdentityHashMap<Node, Figures> byNode = new IdentityHashMap<>();

  /** The figures of one node. */
  public static final class Figures {
    /** For a scan, the name of what it has searched, if anything. */
    public @Nullable String access;

    /** For a scan, the columns for which joins above have handed it their keys. */
    public List<Expr.ColumnRef> narrowedByJoins = List.of();

    /** For a view, whether it has failed, so that its tables were read. */
    public boolean passedOverView;

    private final LongAdder rows = new LongAdder();
    private final LongAdder nanos = new LongAdder();

    public long rows() {
      return rows.sum();
    }

    /** Returns the time to open it, plus that of each thread in its cursors, inputs included. */
    public long nanos() {
      return nanos.sum();
    }
  }

  /** Returns null if a node was never opened. */
  public @Nullable Figures of(Node node) {
    return byNode.get(node);
  }

  Figures record(Node node) {
    return byNode.computeIfAbsent(node, absent -> new Figures());
  }

  /** Opens a node, and returns its pipeline with cursors that count. */
  Pipeline measure(Node node, Supplier<Pipeline> opener) {
    Figures figures = record(node);
    long start = System.nanoTime();
    Pipeline pipeline = opener.get();
    figures.nanos.add(System.nanoTime() - start);
    return pipeline.then(input -> new CountingCursor(input, figures));
  }

  private static final class CountingCursor extends Cursor {
    private final Cursor input;
    private final Figures figures;

    CountingCursor(Cursor input, Figures figures) {
      super(input.batch);
      this.input = input;
      this.figures = figures;
    }

    @Override
    void seek(int morsel) {
      input.seek(morsel);
    }

    @Override
    boolean next() {
      long start = System.nanoTime();
      boolean found = input.next();
      figures.nanos.add(System.nanoTime() - start);
      figures.rows.add(found ? batch.size() : 0);
      return found;
    }
  }
}
