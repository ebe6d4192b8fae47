package io.qcc.store.query;

import io.qcc.store.schema.Schema;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A bound SELECT.
 *
 * @param outputs the result's columns, and after them those that are only sorted by. With a
 *     grouping they are over the slots of its rows
 */
public record Plan(
    From from,
    @Nullable Groups groups,
    List<Expr> outputs,
    List<Schema.Field> fields,
    boolean distinct,
    List<Order> order,
    long offset,
    long limit) {

  /**
   * A grouping. Each of its rows has the keys, the aggregates, and then for each key whether it is
   * rolled up.
   *
   * @param sets for each grouping set, the keys that it keeps
   */
  public record Groups(
      List<Expr> keys, List<BitSet> sets, List<Expr.Agg> aggregates, Expr having) {}

  public record Order(int output, boolean descending, boolean nullsFirst) {}

  /** Returns how many rows the limit and the offset take together, kept far from overflow. */
  long wanted() {
    return Math.min(Long.MAX_VALUE / 8, limit) + Math.min(Long.MAX_VALUE / 8, offset);
  }

  /** Returns the plan that gives some values for each row. */
  public static Plan of(From from, List<Expr> outputs) {
    List<Schema.Field> fields =
        outputs.stream().map(output -> new Schema.Field("", output.type())).toList();
    return new Plan(from, null, outputs, fields, false, List.of(), 0, Long.MAX_VALUE);
  }
}
