package io.qcc.store;

import io.qcc.store.result.RowReader;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One row of a {@link Result}, read by the names of its columns in any letter case. It outlives its
 * result.
 *
 * <p>A value is converted only where nothing is lost: an exact number to any class of number that
 * holds it but {@code float}, and a string to the enum constant of that name. A getter throws
 * {@link IllegalArgumentException} if no column or several have the name, or if the value does not
 * fit; and {@link IllegalStateException} if a primitive is asked of a NULL.
 */
public final class ResultRow {
  private final RowReader reader;
  private final List<@Nullable Object> values;

  ResultRow(RowReader reader, List<@Nullable Object> values) {
    this.reader = reader;
    this.values = values;
  }

  /**
   * {@return a value of the class that its {@link io.qcc.store.schema.Type} names, or null}
   *
   * @param column the name of a column
   */
  public @Nullable Object get(String column) {
    return get(column, Object.class);
  }

  /**
   * {@return a value of the given class, or null}
   *
   * @param <T> the class, or its box
   * @param column the name of a column
   * @param type a class such as {@code UUID.class}, or {@code int.class} to refuse NULL
   */
  @SuppressWarnings("unchecked") // Class.cast would refuse the box of a primitive.
  public <T> @Nullable T get(String column, Class<T> type) {
    return (T) reader.value(values, Objects.requireNonNull(column, "column"), type);
  }

  /**
   * {@return a whole number}
   *
   * @param column the name of a column
   */
  public long getLong(String column) {
    return Objects.requireNonNull(get(column, long.class));
  }

  /**
   * {@return an exact number, or null}
   *
   * @param column the name of a column
   */
  public @Nullable BigDecimal getDecimal(String column) {
    return get(column, BigDecimal.class);
  }

  /**
   * {@return a string, or null}
   *
   * @param column the name of a column
   */
  public @Nullable String getString(String column) {
    return get(column, String.class);
  }

  /**
   * {@return this row as a record, as {@link Result#toRecords} makes them}
   *
   * @param <R> the record
   * @param type its class
   */
  public <R extends Record> R toRecord(Class<R> type) {
    return reader.record(values, type);
  }

  @Override
  public String toString() {
    return Arrays.deepToString(values.toArray());
  }
}
