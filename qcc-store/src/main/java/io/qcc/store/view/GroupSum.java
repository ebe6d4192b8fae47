package io.qcc.store.view;

import io.qcc.store.aggregate.GroupTable;
import io.qcc.store.expr.Expr;
import io.qcc.store.expr.QueryBudget;
import io.qcc.store.kernel.Batch;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.TempTable;
import io.qcc.store.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Adds up tables of a view's groups, into one that is then kept and never changed. */
final class GroupSum {
  private final View view;
  private final GroupTable sum;
  private final QueryBudget budget;

  GroupSum(View view, QueryBudget budget) {
    List<Type> types = view.keys().stream().map(Expr::type).toList();
    this.sum = new GroupTable(types, view.measures(), new KeyHash(1), 0, budget);
    this.view = view;
    this.budget = budget;
  }

  /** Adds all groups of a table, which it only reads. */
  GroupSum plus(GroupTable table) {
    add(table, IntStream.range(0, table.size()).toArray());
    return this;
  }

  /** Adds the groups of some tables, and releases those. */
  GroupSum plus(List<GroupTable> tables) {
    for (GroupTable table : tables) {
      plus(table);
      table.release();
    }
    return this;
  }

  /** Takes away the groups of some tables, and releases those. */
  GroupSum minus(List<GroupTable> tables) {
    tables.forEach(GroupTable::negate);
    return plus(tables);
  }

  /** Returns the groups that have any rows. */
  GroupTable finish() {
    int[] all = IntStream.range(0, sum.size()).toArray();
    TempTable counted = sum.finish(List.of(View.COUNT_OF_ROWS), all);
    long[] rows = counted.columns[view.keys().size()].cells;
    int[] left = IntStream.of(all).filter(group -> rows[group] > 0).toArray();
    counted.memory.release();
    if (left.length == all.length) {
      return sum;
    }
    GroupSum fewer = new GroupSum(view, budget);
    fewer.add(sum, left);
    sum.release();
    return fewer.sum;
  }

  private void add(GroupTable table, int[] groups) {
    Reservation memory = new Reservation(budget);
    for (int start = 0; start < groups.length; start += Batch.CAPACITY) {
      budget.check();
      int[] some =
          Arrays.copyOfRange(groups, start, Math.min(groups.length, start + Batch.CAPACITY));
      Vector[] keys =
          Stream.of(table.keys()).map(key -> valuesOf(key, some, memory)).toArray(Vector[]::new);
      sum.findGroups(keys, some.length);
      sum.addGroups(table, some, some.length);
      memory.release();
    }
  }

  /** A long value is read now, since the page that holds it may go with its snapshot. */
  private static Vector valuesOf(Vector key, int[] groups, Reservation memory) {
    if (!key.isOfCells()) {
      return Vector.of(key.type, groups.length, i -> key.value(groups[i]), memory);
    }
    Vector values = new Vector(key.type);
    values.gather(key, groups, groups.length);
    return values;
  }
}
