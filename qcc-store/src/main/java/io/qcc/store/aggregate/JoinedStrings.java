package io.qcc.store.aggregate;

import io.qcc.store.expr.Expr;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * STRING_AGG. It keeps each row's string, sort keys and position, and orders the rows only when it
 * is finished. Ties go by position, or under DISTINCT by the string.
 */
public final class JoinedStrings implements Accumulator {
  private static final Expr.SortKey RISING = new Expr.SortKey(Expr.Constant.NULL, false, false);

  /** The strings, then the sort keys, and then the positions if the rows have any. */
  private final List<ValueLists> columns = new ArrayList<>();

  private final Vector positions = new Vector(Type.INTEGER);

  JoinedStrings(List<Expr> inputs, boolean distinct, Reservation memory) {
    inputs.forEach(input -> columns.add(new ValueLists(input.type(), memory)));
    if (!distinct) {
      columns.add(new ValueLists(Type.INTEGER, memory));
    }
  }

  @Override
  public void grow(int capacity) {
    columns.forEach(column -> column.cells.grow(capacity));
  }

  @Override
  public void add(int[] groups, Vector[] args, int count, long position) {
    long[] cells = positions.room(count);
    for (int i = 0; i < count; i++) {
      cells[i] = position + i;
    }
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).add(groups, i < args.length ? args[i] : positions, args[0], count);
    }
  }

  @Override
  public void merge(Accumulator other, int[] theirs, int[] own, int count) {
    for (int i = 0; i < columns.size(); i++) {
      columns.get(i).merge(((JoinedStrings) other).columns.get(i), theirs, own, count);
    }
  }

  @Override
  public Vector finish(Expr.Aggregate aggregate, int[] groups, Reservation memory) {
    String separator =
        (String) Objects.requireNonNull(((Expr.Constant) aggregate.args().get(1)).value());
    Reservation scratch = new Reservation(memory.budget);
    long[] starts = scratch.longs(groups.length + 1L);
    for (int i = 0; i < groups.length; i++) {
      long size = columns.get(0).cells.size(groups[i]);
      requireLength((size - 1) * separator.length());
      starts[i + 1] = starts[i] + size;
    }
    Vector strings = columns.get(0).concatenate(groups, starts[groups.length], scratch);
    int[] rows = sort(aggregate.order(), groups, starts, strings, scratch);
    Vector results =
        Vector.of(
            Type.STRING,
            groups.length,
            i -> join(strings, rows, (int) starts[i], (int) starts[i + 1], separator, memory),
            memory);
    scratch.release();
    return results;
  }

  /** Sorts the rows of all the groups at once, which keeps each group where it is. */
  private int[] sort(
      List<Expr.SortKey> order, int[] groups, long[] starts, Vector strings, Reservation scratch) {
    int total = (int) starts[groups.length];
    Vector[] keys = new Vector[order.size() + 2];
    keys[0] = new Vector(Type.INTEGER);
    keys[0].cells = scratch.longs(total);
    for (int i = 0; i < groups.length; i++) {
      if (i % Long.SIZE == 0) {
        scratch.budget.check();
      }
      Arrays.fill(keys[0].cells, (int) starts[i], (int) starts[i + 1], i);
    }
    for (int i = 1; i < keys.length; i++) {
      keys[i] = i < columns.size() ? columns.get(i).concatenate(groups, total, scratch) : strings;
    }
    List<Expr.SortKey> directions = new ArrayList<>(List.of(RISING, RISING));
    directions.addAll(1, order);
    return new RowSorter(keys, directions, scratch.budget).sort(total, scratch);
  }

  private static @Nullable String join(
      Vector strings, int[] rows, int from, int to, String separator, Reservation memory) {
    StringBuilder text = new StringBuilder();
    for (int i = from; i < to; i++) {
      requireLength(text.append(i > from ? separator : "").append(strings.value(rows[i])).length());
      if ((i + 1) % Long.SIZE == 0) {
        memory.budget.check();
      }
    }
    return from == to ? null : text.toString();
  }

  /** Throws if a result would be longer than any computed string may be. */
  public static void requireLength(long chars) {
    if (chars > 4 * Cells.MAX_STRING_CHARS) {
      throw Refusal.STRING_TOO_LONG.of(
          "The result of string_agg is longer than a million characters");
    }
  }
}
