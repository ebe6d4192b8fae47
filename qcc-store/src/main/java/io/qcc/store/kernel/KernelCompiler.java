package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.failure.InvalidRequestException;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Chooses the kernels for the expressions of one batch. Equal parts share one. */
final class KernelCompiler {
  /** Each part has a buffer, so a larger expression goes row by row. */
  private static final int MAX_PARTS = 256;

  private final Batch batch;
  private final Map<Expr, Kernel> speculative = new HashMap<>();
  private final Map<Expr, Kernel> exact = new HashMap<>();

  KernelCompiler(Batch batch) {
    this.batch = batch;
  }

  /** Returns a kernel that fails only where the evaluator does. */
  Kernel compile(Expr expr) {
    Kernel kernel = exact.get(expr);
    if (kernel == null) {
      if (expr.parts().count() > MAX_PARTS) {
        kernel = new RowKernel(batch, expr);
      } else {
        Kernel fast = speculate(expr);
        kernel = expr.children().isEmpty() || fast instanceof RowKernel ? fast : guard(expr, fast);
      }
      exact.put(expr, kernel);
    }
    return kernel;
  }

  private Kernel guard(Expr expr, Kernel fast) {
    return new Kernel(batch, expr.type()) {
      private @Nullable Kernel byRows;

      @Override
      void compute(int count) {
        try {
          result = fast.evaluate();
        } catch (ArithmeticException | InvalidRequestException mayNotBeReached) {
          byRows = byRows != null ? byRows : new RowKernel(batch, expr);
          result = byRows.evaluate();
        }
      }
    };
  }

  private Kernel speculate(Expr expr) {
    Kernel kernel = speculative.get(expr);
    if (kernel == null) {
      kernel = choose(expr);
      speculative.put(expr, kernel);
    }
    return kernel;
  }

  private Kernel choose(Expr expr) {
    if (expr instanceof Expr.ColumnRef column) {
      return batch.readerOf(column);
    } else if (expr instanceof Expr.Constant constant) {
      return new ConstantKernel(batch, constant);
    }
    List<Expr.ColumnRef> columns = expr.columns();
    boolean ofOneDictionary = columns.size() == 1 && !hasCells(columns.get(0).type());
    Kernel kernel = null;
    if (!ofOneDictionary && expr instanceof Expr.Operation operation) {
      kernel = ofOperation(operation);
    } else if (expr instanceof Expr.InList in && MembershipKernel.handles(in)) {
      kernel = new MembershipKernel(batch, in, speculate(in.operand()));
    }
    return kernel != null ? kernel : new RowKernel(batch, expr);
  }

  /** Returns null if it has no loop of its own. */
  private @Nullable Kernel ofOperation(Expr.Operation node) {
    Type first = node.args().get(0).type();
    return switch (node.operator()) {
      case AND, OR, NOT -> new LogicKernel(batch, node.operator(), operandsOf(node));
      case IS_NULL ->
          isCheap(node.args().get(0))
              ? new LogicKernel(batch, node.operator(), operandsOf(node))
              : null;
      case EQUAL, LESS, LESS_OR_EQUAL ->
          node.args().stream().allMatch(KernelCompiler::isCheap)
              ? new ComparisonKernel(batch, node.operator(), operandsOf(node))
              : null;
      case CASE, COALESCE ->
          node.args().stream().allMatch(KernelCompiler::isCheap)
              ? new ChoiceKernel(batch, node, operandsOf(node))
              : null;
      case ADD, SUBTRACT, MULTIPLY, REMAINDER ->
          node.type().equals(Type.DOUBLE)
              ? new DoubleKernel(batch, node.operator(), operandsOf(node))
              : new ExactKernel(batch, node, operandsOf(node));
      case DIVIDE -> new DoubleKernel(batch, node.operator(), operandsOf(node));
      case CAST ->
          CastKernel.handles(first, node.type())
              ? new CastKernel(batch, node.type(), speculate(node.args().get(0)))
              : null;
      case LIKE -> null;
    };
  }

  private Kernel[] operandsOf(Expr.Operation node) {
    return node.args().stream().map(this::speculate).toArray(Kernel[]::new);
  }

  /** A batch of computed strings could be far larger than the one that the evaluator holds. */
  private static boolean isCheap(Expr operand) {
    return hasCells(operand.type()) || operand.children().isEmpty();
  }

  private static boolean hasCells(Type type) {
    return !Cells.isObject(type) || type.equals(Type.NUMERIC);
  }
}
