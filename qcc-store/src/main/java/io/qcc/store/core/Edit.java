package io.qcc.store.core;

import io.qcc.store.disk.Encoder;
import io.qcc.store.failure.ConstraintException;
import io.qcc.store.page.Page;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RedoRecords;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.TableVersion;
import java.util.BitSet;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Changes to the fork of a table that is held whole. Confined to one thread at a time. */
public final class Edit {
  private static final int MAX_LOGGED_BYTES = 1 << 20;

  /** The store, and the table, as they were before the edit. */
  public final PinnedSnapshot cut;

  public final TableVersion before;

  private final Database database;
  private final Pager pager;
  private final LiveTable table;

  /** Null once it has grown too large for the log. */
  private @Nullable Encoder record;

  private final BitSet writtenPages = new BitSet();
  private boolean deleted;

  Edit(
      Database database, PinnedSnapshot cut, TableVersion before, LiveTable table, boolean mayLog) {
    this.database = database;
    this.pager = database.pager;
    this.cut = cut;
    this.before = before;
    this.table = table;
    this.record = mayLog ? new Encoder() : null;
  }

  /** Adds a row. Throws ConstraintException if its key is NULL or taken. */
  public void insert(long[] cells, @Nullable Object[] objects) {
    pager.evictIfOverBudget();
    pager.write(
        () -> {
          if (table.layout.hasKey()) {
            requireNew(
                table.layout.keyIn(table.layout.keyColumns, i -> cells[i], i -> objects[i]),
                Integer.MAX_VALUE);
          }
          int rowId = table.allocate(false);
          writtenPages.set(rowId >>> Page.SHIFT);
          log(out -> RedoRecords.insert(out, table, rowId, cells, objects, 0));
          table.insert(rowId, cells, objects, 0);
        });
  }

  /** Returns how many rows are to be inserted one by one before a page can be appended. */
  public int rowsBeforeNextPage() {
    return table.rowsBeforeNextPage();
  }

  /**
   * Adds a page of rows by column, when {@link #rowsBeforeNextPage} is 0.
   *
   * @param atRow is told the offset of each row before its key is checked
   */
  public void appendPage(long[][] cells, @Nullable Object[][] objects, IntConsumer atRow) {
    pager.evictIfOverBudget();
    record = null;
    int first = table.end();
    pager.write(() -> table.appendPage(cells, objects));
    writtenPages.set(first >>> Page.SHIFT);
    for (int offset = 0; table.layout.hasKey() && offset < Page.CELLS; offset++) {
      int rowId = first + offset;
      atRow.accept(offset);
      pager.evictIfOverBudget();
      pager.write(
          () -> {
            requireNew(table.keyAt(rowId, table.layout.keyColumns), rowId);
            table.addToIndex(rowId);
          });
    }
  }

  /** Sets some columns, none of them the key's, from a whole row. */
  public void update(int rowId, int[] columns, long[] cells, @Nullable Object[] objects) {
    pager.evictIfOverBudget();
    writtenPages.set(rowId >>> Page.SHIFT);
    pager.write(
        () -> {
          for (int column : columns) {
            log(out -> RedoRecords.update(out, table, rowId, column, cells, objects, 0));
            table.write(rowId, column, cells, objects, 0);
          }
        });
  }

  public void delete(int rowId) {
    pager.evictIfOverBudget();
    deleted = true;
    log(out -> RedoRecords.delete(out, table, rowId));
    pager.write(() -> table.delete(rowId));
  }

  @Nullable Encoder record() {
    return record;
  }

  /** The tables on both sides are held, so their live states stand still. */
  void checkReferences() {
    for (Schema.Reference reference : table.layout.schema.references()) {
      if (reference.enforced()) {
        int[] columns = table.layout.numbersOf(reference.columns());
        check(table, columns, stateOf(reference.dimension()), writtenPages.stream());
      }
    }
    for (Catalog.Link link : database.catalog.links) {
      if (deleted && stateOf(link.parent().name) == table) {
        LiveTable child = stateOf(link.child().name);
        check(child, link.columns(), table, IntStream.rangeClosed(0, child.end() >>> Page.SHIFT));
      }
    }
  }

  private void check(LiveTable child, int[] columns, LiveTable parent, IntStream pages) {
    pages.forEach(
        number -> {
          pager.evictIfOverBudget();
          pager.read(() -> checkPage(child, columns, parent, number));
        });
  }

  private static void checkPage(LiveTable child, int[] columns, LiveTable parent, int number) {
    for (int offset = 0; offset < Page.CELLS; offset++) {
      RowKey key = child.keyAt(number << Page.SHIFT | offset, columns);
      if (key != null && parent.rowIdOf(key) < 0) {
        throw Catalog.Link.broken(child.layout, parent.layout, key);
      }
    }
  }

  private LiveTable stateOf(String name) {
    return name.equalsIgnoreCase(table.layout.name())
        ? table
        : database.catalog.table(name).state();
  }

  private void requireNew(@Nullable RowKey key, int own) {
    if (key == null) {
      throw new ConstraintException(
          "The key "
              + table.layout.schema.key()
              + " of table "
              + table.layout.name()
              + " cannot be NULL");
    }
    if (table.hasEarlier(key, own)) {
      throw new ConstraintException("There is already a " + table.layout.describe(key));
    }
  }

  private void log(Consumer<Encoder> writer) {
    if (record != null && database.isDurable()) {
      writer.accept(record);
      record = record.size() > MAX_LOGGED_BYTES ? null : record;
    }
  }
}
