package io.qcc.store.table;

import io.qcc.store.schema.Constraint;
import io.qcc.store.schema.Schema;
import io.qcc.store.schema.Type;
import io.qcc.store.sqlstate.Refusal;
import io.qcc.store.value.Cells;
import io.qcc.store.value.Values;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table's schema, with the columns' names resolved to their numbers. Immutable. */
public final class Layout {
  public final Schema schema;
  public final Type[] types;
  public final int[] keyColumns;
  public final int[] otherColumns;
  public final int[] allColumns;
  public final List<UniqueColumns> uniques;

  /** The columns that have a default. */
  public final int[] defaultColumns;

  public final boolean hasChecks;

  /** Whether it has a NOT NULL or a CHECK. */
  public final boolean checksRows;

  /** Whether the key is an identity, and so one INTEGER column. */
  public final boolean generatesKeys;

  /** Null until they are first needed. Threads may race to set them, since they are immutable. */
  private @Nullable RowRules rules;

  /** Whether the key is one column that is held as a cell, and so needs no {@link RowKey}. */
  public final boolean hasCellKey;

  /** Whether the key is one INTEGER column, so that a {@code long} is its own cell. */
  public final boolean hasIntegerKey;

  public final boolean hasObjects;

  public final ColumnIds columnIds;

  private final BitSet unsettled;

  /** Makes the first layout of a table. */
  public Layout(Schema schema) {
    this(schema, new BitSet());
  }

  /** Does the same, with the columns of which {@link #isUnsettled} holds. */
  public Layout(Schema schema, BitSet unsettled) {
    this(schema, ColumnIds.ofNewTable(schema.columns().size()), (BitSet) unsettled.clone());
  }

  private Layout(Schema schema, ColumnIds columnIds, BitSet unsettled) {
    this.unsettled = unsettled;
    this.columnIds = columnIds;
    this.schema = schema;
    this.types = schema.columns().stream().map(Schema.Field::type).toArray(Type[]::new);
    this.keyColumns = numbersOf(schema.key());
    this.allColumns = IntStream.range(0, types.length).toArray();
    this.otherColumns = IntStream.range(0, types.length).filter(column -> !isKey(column)).toArray();
    this.uniques =
        constraints(Constraint.Unique.class)
            .map(unique -> new UniqueColumns(unique.name(), numbersOf(unique.columns())))
            .toList();
    this.defaultColumns =
        IntStream.range(0, types.length)
            .filter(column -> schema.defaultSql(schema.columns().get(column).name()).isPresent())
            .toArray();
    this.hasChecks = constraints(Constraint.Check.class).findAny().isPresent();
    this.checksRows = hasChecks || constraints(Constraint.NotNull.class).findAny().isPresent();
    this.generatesKeys = schema.identity().isPresent();
    this.hasCellKey = keyColumns.length == 1 && !Cells.isObject(types[keyColumns[0]]);
    this.hasIntegerKey = hasCellKey && types[keyColumns[0]].equals(Type.INTEGER);
    this.hasObjects = Stream.of(types).anyMatch(Cells::isObject);
  }

  /**
   * Returns the table's layout after a migration.
   *
   * @param origins for each column of the next schema, its number here, or {@link ColumnIds#ABSENT}
   */
  public Layout migratedTo(Schema next, int[] origins) {
    BitSet kept = new BitSet();
    for (int column = 0; column < origins.length; column++) {
      int origin = origins[column];
      boolean wasUnsettled = origin != ColumnIds.ABSENT && isUnsettled(origin);
      kept.set(column, wasUnsettled && next.columns().get(column).type().equals(types[origin]));
    }
    return new Layout(next, columnIds.next(origins), kept);
  }

  /**
   * Whether a column's type is only a stand-in, since there was no value to take it from when the
   * column was made. A migration that changes the type settles it.
   */
  public boolean isUnsettled(int column) {
    return unsettled.get(column);
  }

  /** Returns this with a column's type made final. */
  public Layout withSettled(int column) {
    BitSet rest = (BitSet) unsettled.clone();
    rest.clear(column);
    return new Layout(schema, columnIds.next(allColumns), rest);
  }

  /** Returns this as the first layout of another table. */
  public Layout forNewTable() {
    return new Layout(schema, unsettled);
  }

  /** Returns the number here of a column of another of the table's layouts, or -1. */
  public int numberOf(Layout other, int column) {
    return columnIds.numberOf(other.columnIds.idOf(column));
  }

  public String name() {
    return schema.name();
  }

  public boolean hasKey() {
    return keyColumns.length > 0;
  }

  /** Returns the name of the key's constraint. There must be a key. */
  public String keyName() {
    return constraints(Constraint.PrimaryKey.class).findFirst().orElseThrow().name();
  }

  public <T extends Constraint> Stream<T> constraints(Class<T> kind) {
    return schema.constraints().stream().filter(kind::isInstance).map(kind::cast);
  }

  /** Returns its rules, which the first call has the compiler make. */
  public RowRules rules(RowRules.Compiler compiler) {
    RowRules known = rules;
    if (known == null) {
      known = compiler.compile(this);
      rules = known;
    }
    return known;
  }

  public boolean isKey(int column) {
    for (int key : keyColumns) {
      if (key == column) {
        return true;
      }
    }
    return false;
  }

  public int[] numbersOf(List<String> columns) {
    return columns.stream().mapToInt(schema::indexOf).toArray();
  }

  /** Converts a user's key: one value, or a list of them. */
  public RowKey keyOf(Object key) {
    if (key.getClass().isArray() && !(key instanceof byte[])) {
      throw Refusal.INVALID_ARGUMENT.of(
          name(),
          "An array is no key: use Rows.writeAll, readAll or addAll for many rows, or a List for a key of several columns");
    }
    List<?> values = key instanceof List<?> list ? list : List.of(key);
    if (values.size() != keyColumns.length) {
      throw Refusal.INVALID_ARGUMENT.of(
          name(),
          hasKey()
              ? "The key of table "
                  + name()
                  + " is "
                  + schema.key()
                  + ", not "
                  + Cells.shown(key)
                  + (key instanceof List ? "; for many rows, use writeAll or readAll" : "")
              : "Table " + name() + " has no key: append to it, or declare the whole table");
    }
    return prefixOf(values);
  }

  /** Converts a user's values for the first columns of the key. */
  public RowKey prefixOf(List<?> values) {
    if (values.size() > keyColumns.length) {
      throw Refusal.INVALID_ARGUMENT.of(
          name(),
          "A prefix of table "
              + name()
              + " has at most the values of its key "
              + schema.key()
              + ", not "
              + values.size());
    }
    Object[] parts = new Object[values.size()];
    for (int i = 0; i < parts.length; i++) {
      Type type = types[keyColumns[i]];
      Object value = Objects.requireNonNull(values.get(i), "A key must not be null");
      parts[i] = Cells.isObject(type) ? Cells.toObject(type, value) : Cells.toCell(type, value);
    }
    return new RowKey(parts);
  }

  /**
   * Returns a key's <i>code</i>: its own cell if the table has a key of one cell, and else its
   * hash. Look-ups take this together with {@link #restOf}, so that the usual key needs no object.
   */
  public long codeOf(RowKey key) {
    return hasCellKey ? (Long) key.parts[0] : key.hash;
  }

  /**
   * Returns null if {@link #codeOf} is the whole key, and else the key itself, which tells apart
   * keys of the same hash.
   */
  public @Nullable RowKey restOf(RowKey key) {
    return hasCellKey ? null : key;
  }

  /** Copies a key into a row that starts at {@code at}. */
  public void putKey(
      long code, @Nullable RowKey rest, long[] cells, @Nullable Object[] objects, int at) {
    for (int i = 0; i < keyColumns.length; i++) {
      if (rest == null) {
        cells[at + keyColumns[i]] = code;
      } else if (rest.parts[i] instanceof Long part) {
        cells[at + keyColumns[i]] = part;
      } else {
        objects[at + keyColumns[i]] = rest.parts[i];
      }
    }
  }

  /** Returns the key that some columns of a row hold, or null if one of them is NULL. */
  public @Nullable RowKey keyIn(
      int[] columns, IntToLongFunction cells, IntFunction<@Nullable Object> objects) {
    Object[] parts = new Object[columns.length];
    for (int i = 0; i < parts.length; i++) {
      Object part =
          Cells.isObject(types[columns[i]])
              ? objects.apply(columns[i])
              : (Object) cells.applyAsLong(columns[i]);
      if (part == null || part.equals(Cells.NULL)) {
        return null;
      }
      parts[i] = part;
    }
    return new RowKey(parts);
  }

  /** Does as {@link #keyIn}, for a row of values. */
  public @Nullable RowKey keyInRow(int[] columns, @Nullable Object[] row) {
    return keyIn(columns, i -> Cells.toCell(types[i], row[i]), i -> row[i]);
  }

  /** Returns the key of a row of values. */
  public RowKey keyOfRow(@Nullable Object[] row) {
    return Objects.requireNonNull(keyInRow(keyColumns, row));
  }

  /** Returns a key's values, as a user would give them. */
  public List<Object> valuesOf(RowKey key) {
    return valuesOf(keyColumns, key);
  }

  /** Does the same for the key that some columns hold. */
  public List<Object> valuesOf(int[] columns, RowKey key) {
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < key.parts.length; i++) {
      values.add(
          key.parts[i] instanceof Long cell
              ? Objects.requireNonNull(Cells.toValue(types[columns[i]], cell))
              : Objects.requireNonNull(Values.forUser(key.parts[i])));
    }
    return values;
  }

  /** Returns how a message names the rows of a key or a prefix, such as "row 7 of table shop". */
  public String describe(RowKey key) {
    String values = valuesOf(key).stream().map(Cells::shown).collect(Collectors.joining(", "));
    if (key.length() == 0) {
      return "all of table " + name();
    } else if (key.length() < keyColumns.length) {
      return "the prefix (" + values + ") of table " + name();
    }
    return "row " + (keyColumns.length == 1 ? values : "(" + values + ")") + " of table " + name();
  }
}
