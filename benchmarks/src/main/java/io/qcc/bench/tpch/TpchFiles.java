package io.qcc.bench.tpch;

import static java.util.stream.Collectors.joining;

import io.trino.tpch.CustomerGenerator;
import io.trino.tpch.Distributions;
import io.trino.tpch.LineItemGenerator;
import io.trino.tpch.NationGenerator;
import io.trino.tpch.OrderGenerator;
import io.trino.tpch.PartGenerator;
import io.trino.tpch.PartSupplierGenerator;
import io.trino.tpch.RegionGenerator;
import io.trino.tpch.SupplierGenerator;
import io.trino.tpch.TextPool;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;

/** The eight tables as CSV files with headers, in a folder. */
record TpchFiles(Path folder) {
  /** The size of the text that comments are cut from, at scale 1 and above, as in dbgen. */
  private static final int TEXT_BYTES = 300 << 20;

  Path of(TpchTable<?> table) {
    return folder.resolve(table.getTableName() + ".csv");
  }

  void write(double scale) throws IOException {
    Distributions lists = Distributions.getDefaultDistributions();
    TextPool text = new TextPool((int) (TEXT_BYTES * Math.min(1, scale)), lists);
    write(TpchTable.REGION, new RegionGenerator(lists, text));
    write(TpchTable.NATION, new NationGenerator(lists, text));
    write(TpchTable.SUPPLIER, new SupplierGenerator(scale, 1, 1, lists, text));
    write(TpchTable.CUSTOMER, new CustomerGenerator(scale, 1, 1, lists, text));
    write(TpchTable.PART, new PartGenerator(scale, 1, 1, lists, text));
    write(TpchTable.PART_SUPPLIER, new PartSupplierGenerator(scale, 1, 1, text));
    write(TpchTable.ORDERS, new OrderGenerator(scale, 1, 1, lists, text));
    write(TpchTable.LINE_ITEM, new LineItemGenerator(scale, 1, 1, lists, text));
  }

  private <E extends TpchEntity> void write(TpchTable<E> table, Iterable<E> rows)
      throws IOException {
    try (Writer out = Files.newBufferedWriter(of(table))) {
      out.write(
          table.getColumns().stream()
              .map(TpchColumn::getColumnName)
              .collect(joining(",", "", "\n")));
      StringBuilder line = new StringBuilder();
      for (E row : rows) {
        line.setLength(0);
        for (TpchColumn<E> column : table.getColumns()) {
          line.append(field(column, row)).append(',');
        }
        line.setCharAt(line.length() - 1, '\n');
        out.append(line);
      }
    }
  }

  private static <E extends TpchEntity> Object field(TpchColumn<E> column, E row) {
    return switch (column.getType().getBase()) {
      case IDENTIFIER -> column.getIdentifier(row);
      case INTEGER -> column.getInteger(row);
      case DOUBLE -> BigDecimal.valueOf(Math.round(column.getDouble(row) * 100), 2);
      case DATE -> LocalDate.ofEpochDay(column.getDate(row));
      case VARCHAR -> quotedIfNeeded(column.getString(row));
    };
  }

  /** The generator's text may hold commas, but never a quote or a line break. */
  private static String quotedIfNeeded(String text) {
    return text.indexOf(',') < 0 ? text : '"' + text + '"';
  }
}
