package io.qcc.store.sql;

import io.qcc.store.disk.Health;
import io.qcc.store.page.Pager;
import io.qcc.store.query.Context;
import io.qcc.store.query.Execution;
import io.qcc.store.query.Plan;
import io.qcc.store.schema.Schema;
import io.qcc.store.table.LiveTable;
import io.qcc.store.table.RowBuffer;
import io.qcc.store.table.TableVersion;
import java.util.stream.IntStream;

/** A view that is asked for by its name, computed into a table of the query's own. */
final class ViewTable {
  private ViewTable() {}

  static TableVersion compute(Schema schema, Plan view, Context context) {
    Pager pager = new Pager(null, Long.MAX_VALUE, new Health());
    LiveTable table = LiveTable.fork(TableVersion.empty(0, schema, pager), 0, null, pager);
    RowBuffer row = new RowBuffer(table.layout);
    Execution.run(view, context)
        .forEachRemaining(
            values -> {
              IntStream.range(0, values.length).forEach(column -> row.set(column, values[column]));
              table.insert(table.allocate(false), row.cells, row.objects, 0);
            });
    pager.close(); // it never evicts, so its pages need nothing more of it
    return table.freeze();
  }
}
