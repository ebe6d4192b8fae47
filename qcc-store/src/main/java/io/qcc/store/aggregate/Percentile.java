package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.value.Cells;
import io.qcc.store.value.PowersOfTen;
import java.util.List;
import java.util.Objects;

/** Says where a percentile lies among some values, by their indexes in rising order. */
public record Percentile(double fraction, boolean descending) {
  /** Takes the arguments of PERCENTILE_CONT or PERCENTILE_DISC, with the parameters put in. */
  public static Percentile of(List<Expr> args) {
    return new Percentile((Double) constantOf(args.get(1)), (Boolean) constantOf(args.get(2)));
  }

  /** Returns the index of the first value with which the share of the values is reached. */
  public int discreteIndex(int size) {
    int rank = Math.max(1, (int) Math.ceil(fraction * size));
    if (rank > 1 && (rank - 1.0) / size >= fraction) {
      rank--; // The product was rounded up past a whole number, as 0.07 * 100 is.
    }
    return descending ? size - rank : rank - 1;
  }

  /** Returns the index of the continuous percentile, which may lie between two values. */
  public double continuousIndex(int size) {
    return descending ? (size - 1) - fraction * (size - 1) : fraction * (size - 1);
  }

  /**
   * Returns the number that lies a share of the way from one cell to another. Decimals are scaled
   * last, so halfway from 0.1 to 0.2 is 0.15.
   */
  public static double interpolate(Type type, long lowCell, long highCell, double share) {
    boolean isDouble = type.kind() == Type.Kind.DOUBLE;
    double low = isDouble ? Cells.toDouble(lowCell) : (double) lowCell;
    double high = isDouble ? Cells.toDouble(highCell) : (double) highCell;
    double between =
        Double.isFinite(high - low) ? low + (high - low) * share : low * (1 - share) + high * share;
    return (share == 0 ? low : between) / (double) PowersOfTen.of(type.scale());
  }

  private static Object constantOf(Expr argument) {
    return Objects.requireNonNull(((Expr.Constant) argument).value());
  }
}
