package io.qcc.store.kernel;

import io.qcc.store.expr.Expr;
import io.qcc.store.expr.Operator;
import io.qcc.store.failure.InvalidRequestException;
import java.time.DateTimeException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes a speculative kernel fail only where the evaluator does, by giving that any batch on which
 * the speculation fails.
 *
 * <p>A CASE is often there to keep a value from a function, as in {@code CASE WHEN x > 0 THEN ln(x)
 * END}, and then every batch would fail. So from the first failure on, the results of a CASE see
 * NULL for their columns in the rows that do not reach them.
 */
final class GuardedKernel extends Kernel {
  private final Expr expr;
  private final Function<Expr, Kernel> speculator;
  private Kernel fast;
  private @Nullable Kernel byRows;

  GuardedKernel(Batch batch, Expr expr, Function<Expr, Kernel> speculator) {
    super(batch, expr.type());
    this.expr = expr;
    this.speculator = speculator;
    this.fast = speculator.apply(expr);
  }

  @Override
  void compute(int count) {
    try {
      result = fast.evaluate();
    } catch (ArithmeticException | DateTimeException | InvalidRequestException mayNotBeReached) {
      if (byRows == null) {
        byRows = new RowKernel(batch, expr, RowKernel.Scope.EXACT, speculator);
        Expr masked = expr.rewrite(GuardedKernel::masked);
        fast = KernelCompiler.isSmall(masked) ? speculator.apply(masked) : fast;
      }
      result = byRows.evaluate();
    }
  }

  private static @Nullable Expr masked(Expr part) {
    if (!(part instanceof Expr.Operation choice && choice.operator() == Operator.CASE)) {
      return null;
    }
    List<Expr> args = new ArrayList<>(choice.args());
    for (int i = 0; i < args.size(); i++) {
      int arm = i;
      if (isResult(choice, arm) && !args.get(arm).children().isEmpty()) {
        Expr.Rule mask = inner -> inner instanceof Expr.ColumnRef ? only(choice, arm, inner) : null;
        args.set(arm, args.get(arm).rewrite(mask));
      }
    }
    return choice.withChildren(args);
  }

  /** Returns a CASE with the same conditions, which gives a column in one arm and else NULL. */
  private static Expr only(Expr.Operation choice, int arm, Expr column) {
    List<Expr> args = new ArrayList<>(choice.args());
    for (int i = 0; i < args.size(); i++) {
      if (isResult(choice, i)) {
        args.set(i, i == arm ? column : new Expr.Constant(null, column.type()));
      }
    }
    return new Expr.Operation(Operator.CASE, args, column.type());
  }

  private static boolean isResult(Expr.Operation choice, int index) {
    return index % 2 == 1 || index == choice.args().size() - 1;
  }
}
