package io.qcc.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.qcc.store.core.PinnedSnapshot;
import io.qcc.store.page.Pager;
import io.qcc.store.table.KeyRange;
import io.qcc.store.table.RowCursor;
import io.qcc.store.table.TableVersion;
import io.qcc.store.value.Values;
import java.util.Arrays;
import java.util.List;

/** Checks that each order of each table has all the table's rows, once each and sorted. */
public final class OrderAudit {
  private OrderAudit() {}

  public static void check(Store store) {
    try (PinnedSnapshot snapshot = store.database.snapshot()) {
      for (TableVersion table : snapshot.version.tables().values()) {
        table.orders().forEach(order -> check(table, order, snapshot.pager));
      }
    }
  }

  /** Returns a table's orders, each as the list of its columns' numbers. */
  public static List<String> ordersOf(Store store, String table) {
    return store.database.catalog().table(table).handle().state().orders().stream()
        .map(Arrays::toString)
        .toList();
  }

  private static void check(TableVersion table, int[] order, Pager pager) {
    String what = "the order " + Arrays.toString(order) + " of " + table.layout.name();
    RowCursor cursor = table.seek(order, KeyRange.prefix(), false);
    int[] rowIds = new int[table.rowCount + 1];
    pager.read(
        () -> {
          assertThat(cursor.next(rowIds)).as(what).isEqualTo(table.rowCount);
          for (int i = 0; i < table.rowCount; i++) {
            if (!table.isLive(rowIds[i])
                || (i > 0 && compare(table, order, rowIds[i - 1], rowIds[i]) >= 0)) {
              throw new AssertionError("Row " + rowIds[i] + " is out of place in " + what);
            }
          }
        });
  }

  private static int compare(TableVersion table, int[] order, int one, int other) {
    for (int column : order) {
      int result = Values.compare(table.value(one, column), table.value(other, column));
      if (result != 0) {
        return result;
      }
    }
    return Integer.compare(one, other);
  }
}
