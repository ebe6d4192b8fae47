package io.qcc.store.expr;

import io.qcc.store.schema.Type;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a call before its rows are, for choosing a {@link CellFunction}.
 *
 * @param types those of the arguments. Each is held as cells, or belongs to a constant. A NUMERIC
 *     whose values have one scale counts as a DECIMAL
 */
public record CellCall(List<Expr> args, List<Type> types, Type resultType) {
  public int count() {
    return args.size();
  }

  public Type type(int index) {
    return types.get(index);
  }

  /** Returns null for NULL, and for an argument that is no constant. */
  public @Nullable Object constant(int index) {
    return args.get(index) instanceof Expr.Constant constant ? constant.value() : null;
  }
}
