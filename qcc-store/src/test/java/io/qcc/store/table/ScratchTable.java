package io.qcc.store.table;

import io.qcc.store.disk.Health;
import io.qcc.store.page.Pager;
import io.qcc.store.schema.Schema;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A live table in memory, with no store around it. Each change is a commit of its own. */
final class ScratchTable implements AutoCloseable {
  final Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
  final LiveTable live;

  ScratchTable(Schema schema, int[]... orders) {
    live = LiveTable.fork(TableVersion.empty(1, new Layout(schema), pager), 0, null, pager);
    for (int[] order : orders) {
      live.addOrder(order);
    }
    live.catchUp(() -> {});
    live.publish();
  }

  int insert(Object... values) {
    RowBuffer row = rowOf(values);
    int rowId = live.allocate(false);
    pager.write(() -> live.insert(rowId, row.cells, row.objects, 0));
    return rowId;
  }

  /** Sets all columns but the key's. */
  void update(int rowId, Object... values) {
    RowBuffer row = rowOf(values);
    int[] columns = live.layout.otherColumns;
    pager.write(
        () -> {
          live.reorder(new RowUpdate(rowId, columns, -1, row.cells, row.objects, 0));
          IntStream.of(columns).forEach(i -> live.write(rowId, i, row.cells, row.objects, 0));
        });
  }

  void delete(int rowId) {
    pager.write(() -> live.delete(rowId));
  }

  /** Returns a version whose pin is never closed. */
  TableVersion snapshot() {
    return pager.betweenCommits(() -> pager.pin(null, pin -> live.freeze()));
  }

  /** Reads a cursor to its end, with a guard for each batch. */
  List<Integer> readAll(RowCursor cursor, int batchSize) {
    List<Integer> rowIds = new ArrayList<>();
    int[] batch = new int[batchSize];
    for (int count = batchSize; count == batchSize; ) {
      count = pager.reading(() -> cursor.next(batch));
      IntStream.of(batch).limit(count).forEach(rowIds::add);
    }
    if (pager.reading(() -> cursor.next(batch)) > 0) {
      throw new AssertionError("A cursor has given a short batch before its end");
    }
    return rowIds;
  }

  RowBuffer rowOf(Object... values) {
    RowBuffer row = new RowBuffer(live.layout);
    IntStream.range(0, values.length).forEach(column -> row.set(column, values[column]));
    return row;
  }

  @Override
  public void close() {
    pager.close();
  }
}
