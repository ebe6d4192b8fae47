package io.qcc.store.expr;

import org.jspecify.annotations.Nullable;

/**
 * How a function computes one value from others. Two calls are equal only if they have the same
 * instance, so each function has one.
 */
public final class ScalarFunction {
  final Body body;

  /** If not, a NULL among the arguments gives NULL, and the body is not run. */
  final boolean takesNulls;

  private final String name;

  private final @Nullable CellForm cellForm;

  public ScalarFunction(String name, boolean takesNulls, Body body) {
    this(name, takesNulls, body, null);
  }

  public ScalarFunction(String name, boolean takesNulls, Body body, @Nullable CellForm cellForm) {
    this.cellForm = cellForm;
    this.name = name;
    this.takesNulls = takesNulls;
    this.body = body;
  }

  /**
   * The computation. It must give the same for the same arguments, since it is folded and its
   * results are remembered. Work that grows faster than the arguments is told to the call's meter.
   */
  public interface Body {
    /** Returns a value of the class that the call's result type names, or null. */
    @Nullable Object apply(Invocation call);
  }

  /** A faster way to what the body gives, for calls whose arguments and result are cells. */
  public interface CellForm {
    /** Returns null if the body must compute this call. */
    @Nullable CellFunction specialize(CellCall call);
  }

  public boolean takesNulls() {
    return takesNulls;
  }

  public @Nullable CellForm cellForm() {
    return cellForm;
  }

  @Override
  public String toString() {
    return name;
  }
}
