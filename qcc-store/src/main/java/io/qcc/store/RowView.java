package io.qcc.store;

import io.qcc.store.sqlstate.Obstacle;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Bytes;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The values of one row. A getter throws {@link IllegalArgumentException} for a column of another
 * table or type, and one that returns a primitive throws {@link IllegalStateException} for NULL.
 */
public abstract sealed class RowView permits Row, StoredRow {
  RowView() {}

  /**
   * {@return a value of the class that its type names, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable Object get(Column column) {
    return Values.forUser(stored(column));
  }

  /**
   * {@return an integer}
   *
   * @param column a column of this row's table
   */
  public final long getLong(Column column) {
    long cell = column.isInteger ? cell(column) : Cells.NULL;
    return cell != Cells.NULL ? cell : required(column, Long.class);
  }

  /**
   * {@return a double}
   *
   * @param column a column of this row's table
   */
  public final double getDouble(Column column) {
    return required(column, Double.class);
  }

  /**
   * {@return a boolean}
   *
   * @param column a column of this row's table
   */
  public final boolean getBoolean(Column column) {
    return required(column, Boolean.class);
  }

  /**
   * {@return a string, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable String getString(Column column) {
    return as(column, String.class);
  }

  /**
   * {@return a decimal or a numeric, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable BigDecimal getDecimal(Column column) {
    return as(column, BigDecimal.class);
  }

  /**
   * {@return a date, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable LocalDate getDate(Column column) {
    return as(column, LocalDate.class);
  }

  /**
   * {@return a timestamp, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable LocalDateTime getTimestamp(Column column) {
    return as(column, LocalDateTime.class);
  }

  /**
   * {@return the instant of a TIMESTAMPTZ, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable Instant getInstant(Column column) {
    return as(column, Instant.class);
  }

  /**
   * {@return a UUID, or null}
   *
   * @param column a column of this row's table
   */
  public final @Nullable UUID getUuid(Column column) {
    return as(column, UUID.class);
  }

  /**
   * {@return a copy of the bytes, or null}
   *
   * @param column a column of this row's table
   */
  public final byte @Nullable [] getBytes(Column column) {
    Bytes bytes = as(column, Bytes.class);
    return bytes == null ? null : bytes.toArray();
  }

  abstract long cell(Column column);

  abstract @Nullable Object object(Column column);

  private <T> T required(Column column, Class<T> wanted) {
    T value = as(column, wanted);
    if (value == null) {
      throw Obstacle.NULL_VALUE.of(
          column.table.name, "Column " + column + " is NULL here: use get");
    }
    return value;
  }

  private <T> @Nullable T as(Column column, Class<T> wanted) {
    if (Values.classOf(column.type) != wanted) {
      throw Refusal.TYPE_MISMATCH.of(
          column.table.name,
          "Column " + column + " is " + column.type + ", not " + wanted.getSimpleName());
    }
    return wanted.cast(stored(column));
  }

  private @Nullable Object stored(Column column) {
    return column.holdsObjects ? object(column) : Cells.toValue(column.type, cell(column));
  }
}
