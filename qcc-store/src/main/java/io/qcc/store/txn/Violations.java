package io.qcc.store.txn;

import io.qcc.store.core.ForeignKey;
import io.qcc.store.core.TableHandle;
import io.qcc.store.failure.DuplicateKeyException;
import io.qcc.store.failure.ForeignKeyException;
import io.qcc.store.failure.MissingRowException;
import io.qcc.store.failure.NotNullException;
import io.qcc.store.failure.UndeclaredAccessException;
import io.qcc.store.table.Layout;
import io.qcc.store.table.RowKey;
import io.qcc.store.table.UniqueColumns;
import io.qcc.store.value.Cells;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Makes the exceptions for a broken constraint, and for a body that oversteps its declaration. */
public final class Violations {
  private Violations() {}

  public static DuplicateKeyException duplicateKey(Layout table, RowKey key) {
    return new DuplicateKeyException(
        "There is already a "
            + table.describe(key)
            + ", and constraint "
            + table.keyName()
            + " allows only one",
        table.name(),
        table.keyName(),
        table.valuesOf(key));
  }

  public static DuplicateKeyException duplicateValue(
      Layout table, UniqueColumns unique, RowKey key) {
    List<Object> values = table.valuesOf(unique.columns(), key);
    StringJoiner both = new StringJoiner(" and ");
    for (int i = 0; i < values.size(); i++) {
      String column = table.schema.columns().get(unique.columns()[i]).name();
      both.add(column + " = " + Cells.shown(values.get(i)));
    }
    return new DuplicateKeyException(
        "There is already a row of table "
            + table.name()
            + " with "
            + both
            + ", and constraint "
            + unique.name()
            + " allows only one",
        table.name(),
        unique.name(),
        values);
  }

  public static NotNullException nullKey(Layout table) {
    return new NotNullException(
        "The key " + table.schema.key() + " of table " + table.name() + " cannot be NULL",
        table.name(),
        table.keyName(),
        List.of());
  }

  public static ForeignKeyException danglingReference(ForeignKey foreignKey, RowKey key) {
    Layout parent = foreignKey.parent().keyLayout;
    return new ForeignKeyException(
        "Table "
            + foreignKey.child().name
            + " would refer to "
            + parent.describe(key)
            + ", which would not exist, and that breaks the constraint "
            + foreignKey.name(),
        foreignKey.child().name,
        foreignKey.name(),
        parent.valuesOf(key));
  }

  /** The message starts with the given words. The key is null if the table has none. */
  static MissingRowException missingRow(String words, Layout table, @Nullable RowKey key) {
    return key == null
        ? new MissingRowException(words + "a row of table " + table.name(), table.name(), List.of())
        : new MissingRowException(words + table.describe(key), table.name(), table.valuesOf(key));
  }

  static UndeclaredAccessException undeclaredRow(Layout table, RowKey key) {
    return new UndeclaredAccessException(
        "The transaction did not declare " + table.describe(key),
        table.name(),
        table.valuesOf(key));
  }

  static UndeclaredAccessException readOnlyRow(Layout table, RowKey key) {
    return new UndeclaredAccessException(
        "The transaction declared " + table.describe(key) + " as read only",
        table.name(),
        table.valuesOf(key));
  }

  static UndeclaredAccessException accumulatedRow(Layout table, RowKey key) {
    return new UndeclaredAccessException(
        "The transaction declared "
            + table.describe(key)
            + " only to accumulate: to read or set it, declare it to write",
        table.name(),
        table.valuesOf(key));
  }

  /** The words say what was not declared, and are followed by the table's name. */
  static UndeclaredAccessException undeclaredTable(String words, TableHandle table) {
    return new UndeclaredAccessException(
        "The transaction did not declare " + words + table.name, table.name, List.of());
  }
}
