package io.qcc.store.aggregate;

import io.qcc.store.expr.QueryBudget;
import io.qcc.store.page.Page;
import io.qcc.store.schema.Type;
import io.qcc.store.vector.KeyHash;
import io.qcc.store.vector.Reservation;
import io.qcc.store.vector.RowSorter;
import io.qcc.store.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The groups that several threads build together. Thread-safe.
 *
 * <p>Each thread adds its rows to a table of its own, which stays small enough for its cache. When
 * that is full, its groups are merged into the <i>partitions</i>, which the low bits of their
 * hashes choose, and it starts again. So no group is held more than once, but for those small
 * tables, and no last merge runs on one thread.
 *
 * <p>A partition is guarded by its own monitor, and a thread holds one at a time. The keys of
 * different partitions differ, so each can be finished by itself.
 *
 * <p>The groups are partitioned in the end exactly if there are over {@link #MAX_LOCAL_GROUPS} of
 * them, however many threads took part, so their order does not depend on that number.
 */
public final class SharedGroups {
  /** With two more batches, as many as just fit a power of two. */
  static final int MAX_LOCAL_GROUPS = (1 << 15) - 2 * Page.CELLS;

  private static final int PARTITIONS = 64;

  private final List<Type> keyTypes;
  private final List<Measure> measures;
  private final KeyHash hash;
  private final QueryBudget budget;

  // These two are guarded by this object. There are no partitions until a table is full.
  private final List<Local> locals = new ArrayList<>();
  private List<GroupTable> partitions = List.of();

  public SharedGroups(
      List<Type> keyTypes, List<Measure> measures, KeyHash hash, QueryBudget budget) {
    this.keyTypes = keyTypes;
    this.measures = measures;
    this.hash = hash;
    this.budget = budget;
  }

  /** One thread's way in. */
  public final class Local {
    /** Threads start at different partitions, so that they seldom meet. */
    private final int firstPartition;

    private final GroupTable table = newTable(0);

    private Local(int firstPartition) {
      this.firstPartition = firstPartition;
    }

    /** Returns the table to add some rows to, which has found their groups. */
    public GroupTable tableFor(Vector[] keys, int count) {
      // Keys in a small range are found with no hash, which is faster still than a small table.
      if (table.size() > MAX_LOCAL_GROUPS && !table.hasSteadyKeys()) {
        spread(table, firstPartition);
        table.clear(MAX_LOCAL_GROUPS + Page.CELLS);
      }
      table.findGroups(keys, count);
      return table;
    }
  }

  public synchronized Local newLocal() {
    locals.add(
        new Local(Integer.reverse(locals.size()) >>> Integer.numberOfLeadingZeros(PARTITIONS - 1)));
    return locals.get(locals.size() - 1);
  }

  /**
   * Returns tables that have each group once. The threads must have ended, and none may come later.
   * With no keys there is a group even of no rows.
   */
  public synchronized List<GroupTable> merge() {
    GroupTable all = locals.isEmpty() ? newTable(0) : locals.get(0).table;
    if (locals.stream().anyMatch(local -> local.table.size() > MAX_LOCAL_GROUPS)) {
      partitions();
    }
    for (Local local : locals) {
      if (local.table != all && partitions.isEmpty()) {
        all.merge(local.table, IntStream.range(0, local.table.size()).toArray());
        local.table.release();
      } else if (local.table != all) {
        spread(local.table, 0);
        local.table.release();
      }
    }
    locals.clear();
    if (keyTypes.isEmpty()) {
      all.findGroups(new Vector[0], 1);
    }
    if (partitions.isEmpty() && all.size() <= MAX_LOCAL_GROUPS) {
      return List.of(all);
    }
    spread(all, 0);
    all.release();
    return partitions;
  }

  /** Returns the groups of one of so many merged tables: few by their keys, and many by hashes. */
  public static int[] orderOf(GroupTable table, int tables, QueryBudget budget) {
    RowSorter byKeys = RowSorter.rising(table.keys(), budget);
    Reservation memory = new Reservation(budget);
    int[] order =
        tables == 1 ? byKeys.sort(table.size(), memory) : table.keys.inHashOrder(byKeys::compare);
    memory.release();
    return order;
  }

  private void spread(GroupTable full, int first) {
    int[] sizes = new int[PARTITIONS];
    for (int group = 0; group < full.size(); group++) {
      sizes[full.keys.hashOf(group) & (PARTITIONS - 1)]++;
    }
    int[][] members = new int[PARTITIONS][];
    Arrays.setAll(members, partition -> new int[sizes[partition]]);
    for (int group = full.size() - 1; group >= 0; group--) {
      int partition = full.keys.hashOf(group) & (PARTITIONS - 1);
      members[partition][--sizes[partition]] = group;
    }
    List<GroupTable> targets = partitions();
    for (int step = 0; step < PARTITIONS; step++) {
      int partition = (first + step) % PARTITIONS;
      GroupTable target = targets.get(partition);
      budget.check();
      synchronized (target) {
        target.merge(full, members[partition]);
      }
    }
  }

  private synchronized List<GroupTable> partitions() {
    if (partitions.isEmpty()) {
      partitions = Stream.generate(() -> newTable(0)).limit(PARTITIONS).toList();
    }
    return partitions;
  }

  private GroupTable newTable(int capacity) {
    return new GroupTable(keyTypes, measures, hash, capacity, budget);
  }
}
