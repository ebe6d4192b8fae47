package io.qcc.store.lookup;

import io.qcc.store.plan.LookupPlan;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.TableState;
import io.qcc.store.txn.TableAccess;
import java.util.List;

/**
 * A table as the statements of one transaction see it, with their changes. Rows are named by the
 * ids that its readers give them. Confined to one thread.
 */
public interface EditableTable {
  /** Returns the committed table, for its layout, its orders and its size. */
  TableState stored();

  boolean isChanged();

  /** Returns the reader for a step of a statement, which has this number in its plan. */
  TableReader readerFor(LookupExecution execution, int number, LookupPlan.Step step, Intent intent);

  /** Returns the reader for searches that no plan has, each of which is checked as it is made. */
  TableReader readerFor(Intent intent);

  /**
   * Deletes some rows, and then inserts others.
   *
   * @param whenKeyed runs once each new row's buffer has its key. It may throw to refuse the rows
   */
  void replace(long[] deleted, List<TableAccess.NewRow> inserted, Runnable whenKeyed);

  /** Sets some columns, none of them the key's, of each row to their values in its buffer. */
  void update(long[] ids, int[] columns, List<RowBuffer> values, Intent intent);
}
