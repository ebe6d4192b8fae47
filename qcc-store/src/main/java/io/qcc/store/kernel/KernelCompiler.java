package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.ScalarFunction;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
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

  static boolean isSmall(Expr expr) {
    return expr.parts().count() <= MAX_PARTS;
  }

  /** Returns a kernel that fails only where the evaluator does. */
  Kernel compile(Expr expr) {
    Kernel kernel = exact.get(expr);
    if (kernel == null) {
      if (expr.children().isEmpty()) {
        kernel = speculate(expr);
      } else if (isSmall(expr)) {
        kernel = new GuardedKernel(batch, expr, this::speculate);
      } else {
        kernel = new RowKernel(batch, expr, RowKernel.Scope.EXACT, this::speculate);
      }
      exact.put(expr, kernel);
    }
    return kernel;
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
    if (columns.size() != 1
        || !Cells.isObject(columns.get(0).type())
        || ComparisonKernel.isOfColumnAndConstant(expr)) {
      return ofNode(expr);
    }
    Kernel column = speculate(columns.get(0));
    Repeats repeats = new Repeats();
    Supplier<Kernel> byEntries =
        lazily(() -> new RowKernel(batch, expr, RowKernel.Scope.SPECULATIVE, this::speculate));
    Supplier<Kernel> byNodes = lazily(() -> ofNode(expr));
    return choosing(
        expr, () -> (repeats.repeat(column.evaluate(), batch.size()) ? byEntries : byNodes).get());
  }

  private Kernel ofNode(Expr node) {
    Supplier<Kernel> boxed =
        lazily(() -> new RowKernel(batch, node, RowKernel.Scope.ROOT, this::speculate));
    if (node instanceof Expr.Operation operation) {
      return ofOperation(operation, boxed);
    } else if (node instanceof Expr.InList in && MembershipKernel.handles(in)) {
      return new MembershipKernel(batch, in, speculate(in.operand()));
    }
    ScalarFunction.CellForm form =
        node instanceof Expr.FunctionCall call ? call.function().cellForm() : null;
    return form != null && hasCells(node.type())
        ? new CellKernel(batch, node, form, operandsOf(node), boxed)
        : boxed.get();
  }

  private Kernel ofOperation(Expr.Operation node, Supplier<Kernel> boxed) {
    Type type = node.type();
    return switch (node.operator()) {
      case AND, OR, NOT, IS_NULL -> new LogicKernel(batch, node.operator(), operandsOf(node));
      case EQUAL, LESS, LESS_OR_EQUAL ->
          new ComparisonKernel(batch, node.operator(), operandsOf(node));
      case CASE, COALESCE -> new ChoiceKernel(batch, node, operandsOf(node));
      case ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER -> {
        if (type.equals(Type.DOUBLE)) {
          yield ifCompact(node, new DoubleKernel(batch, node.operator(), operandsOf(node)), boxed);
        }
        yield ExactKernel.handles(node)
            ? ifCompact(node, new ExactKernel(batch, node, operandsOf(node)), boxed)
            : boxed.get();
      }
      case CAST -> {
        Expr operand = node.args().get(0);
        yield CastKernel.handles(operand.type(), type)
            ? ifCompact(node, new CastKernel(batch, type, speculate(operand)), boxed)
            : new CellKernel(batch, node, Casts::of, operandsOf(node), boxed);
      }
      case LIKE ->
          Objects.requireNonNullElseGet(LikeKernel.of(batch, node, this::speculate), boxed);
    };
  }

  /** Returns a kernel that goes by objects for a batch whose NUMERICs do not fit in cells. */
  private Kernel ifCompact(Expr node, Kernel onCells, Supplier<Kernel> boxed) {
    if (!node.type().equals(Type.NUMERIC)
        && node.children().stream().noneMatch(child -> child.type().equals(Type.NUMERIC))) {
      return onCells;
    }
    Kernel[] operands = operandsOf(node);
    return choosing(
        node,
        () -> {
          for (Kernel operand : operands) {
            if (operand.evaluate().dictionary != null) {
              return boxed.get();
            }
          }
          try {
            onCells.evaluate();
            return onCells;
          } catch (ArithmeticException tooLong) {
            return boxed.get();
          }
        });
  }

  /** Returns a kernel that passes on the values of another, which is chosen for each batch. */
  private Kernel choosing(Expr expr, Supplier<Kernel> choice) {
    return new Kernel(batch, expr.type()) {
      @Override
      void compute(int count) {
        result = choice.get().evaluate();
      }
    };
  }

  private Kernel[] operandsOf(Expr node) {
    return node.children().stream().map(this::speculate).toArray(Kernel[]::new);
  }

  private static Supplier<Kernel> lazily(Supplier<Kernel> maker) {
    return new Supplier<>() {
      private @Nullable Kernel made;

      @Override
      public Kernel get() {
        made = made != null ? made : maker.get();
        return made;
      }
    };
  }

  private static boolean hasCells(Type type) {
    return !Cells.isObject(type) || type.equals(Type.NUMERIC);
  }
}
