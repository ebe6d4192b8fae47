package io.qcc.store.load;

import io.qcc.store.csv.CsvBlock;
import io.qcc.store.csv.Message;
import io.qcc.store.value.Cells;
import org.jspecify.annotations.Nullable;

/**
 * Converts the text of batches a column at a time, which keeps each loop to one type. A failure
 * shortens the batch for the later columns, so the one that stays is the first in the file. Each
 * thread has a converter of its own.
 */
final class BatchConverter {
  private final LoadRequest request;
  private final SchemaSniffer sniffer;
  private final @Nullable ValueCache[] caches;

  BatchConverter(LoadRequest request, SchemaSniffer sniffer) {
    this.request = request;
    this.sniffer = sniffer;
    this.caches = new ValueCache[sniffer.converters.length];
  }

  /** It throws nothing, and leaves any failure in the batch. */
  void convert(RowBatch batch) {
    try {
      for (int column = 0; column < caches.length; column++) {
        ColumnConverter converter = sniffer.converters[column];
        if (converter != null && Cells.isObject(converter.type())) {
          convertObjects(batch, converter, column);
        } else if (converter != null) {
          convertCells(batch, converter, column);
        }
      }
      for (int field : sniffer.dropped) {
        requireEmpty(batch, field);
      }
    } catch (RuntimeException | Error e) {
      batch.failAt(0, e);
    }
  }

  private void convertCells(RowBatch batch, ColumnConverter converter, int column) {
    CsvBlock text = batch.text;
    long[] cells = batch.cells[column];
    int field = converter.fieldIndex();
    int row = 0;
    try {
      for (; row < batch.size; row++) {
        cells[row] =
            request.isNull(text, row, field)
                ? Cells.NULL
                : converter.cell(text.chars(), text.start(row, field), text.end(row, field));
      }
    } catch (IllegalArgumentException | ArithmeticException e) {
      batch.failAt(row, inColumn(column, e));
    }
  }

  private void convertObjects(RowBatch batch, ColumnConverter converter, int column) {
    CsvBlock text = batch.text;
    @Nullable Object[] objects = batch.objects[column];
    ValueCache cache = cacheOf(converter, column);
    boolean awaitsValue = converter.awaitsValue();
    int field = converter.fieldIndex();
    int row = 0;
    try {
      for (; row < batch.size; row++) {
        if (request.isNull(text, row, field)) {
          objects[row] = null;
        } else if (awaitsValue && !Notation.isMissing(Spaces.normalize(text.text(row, field)))) {
          // No user sees this message: it only makes the load start over with types from all rows.
          throw new IllegalArgumentException("the first value has come");
        } else {
          objects[row] = cache.valueOf(text.chars(), text.start(row, field), text.end(row, field));
        }
      }
    } catch (IllegalArgumentException | ArithmeticException e) {
      batch.failAt(row, inColumn(column, e));
    }
  }

  private void requireEmpty(RowBatch batch, int field) {
    for (int row = 0; row < batch.size; row++) {
      if (!request.isNull(batch.text, row, field)) {
        batch.failAt(row, new IllegalArgumentException("a column with no name has a value"));
      }
    }
  }

  private ValueCache cacheOf(ColumnConverter converter, int column) {
    ValueCache cache = caches[column];
    if (cache == null) {
      cache = new ValueCache(converter, caches.length);
      caches[column] = cache;
    }
    return cache;
  }

  private RuntimeException inColumn(int column, RuntimeException failure) {
    String name = sniffer.schema.columns().get(column).name();
    return failure instanceof IllegalArgumentException
        ? new Misfit(
            Message.of("in column " + name + ", ").then(Misfit.messageOf(failure)), failure)
        : failure;
  }
}
