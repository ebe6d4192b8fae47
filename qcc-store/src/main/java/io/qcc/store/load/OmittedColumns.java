package io.qcc.store.load;

import io.qcc.store.table.Layout;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.txn.TableFork;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Fills the columns that a file lacks, in a load's page of rows by column. */
final class OmittedColumns {
  private OmittedColumns() {}

  /** Call once, since nothing else writes those columns. All rows get the same time. */
  static void putDefaults(
      TableFork fork, SchemaSniffer sniffer, long[][] cells, @Nullable Object[][] objects) {
    Layout layout = fork.layout();
    RowBuffer row = new RowBuffer(layout);
    LocalDateTime now = LocalDateTime.now(ZoneOffset.UTC);
    for (int column : layout.defaultColumns) {
      if (sniffer.converters[column] == null) {
        fork.rules().putDefault(column, row.cells, row.objects, 0, () -> now);
        Arrays.fill(cells[column], row.cells[column]);
        Arrays.fill(objects[column], row.objects[column]);
      }
    }
  }

  /** Call before some rows are added to the fork. */
  static void generateKeys(TableFork fork, SchemaSniffer sniffer, long[][] cells, int rows) {
    Layout layout = fork.layout();
    if (layout.generatesKeys && sniffer.converters[layout.keyColumns[0]] == null) {
      for (int offset = 0; offset < rows; offset++) {
        cells[layout.keyColumns[0]][offset] = fork.generateKey();
      }
    }
  }
}
