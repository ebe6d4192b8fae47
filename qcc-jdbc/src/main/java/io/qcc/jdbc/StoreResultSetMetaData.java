package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.schema.Schema;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The columns of a result. */
final class StoreResultSetMetaData extends SelfWrapper implements ResultSetMetaData {
  private final List<ResultColumn> columns;

  /** What it was made from, or null if that was not a result of the store. */
  private final @Nullable List<Schema.Field> fields;

  /** Null if no statement tells where the columns come from. */
  private @Nullable ResultOrigins origins;

  /** Built at the first look-up. It has each label as it is, and in lower case. */
  private @Nullable Map<String, Integer> indexes;

  StoreResultSetMetaData(List<ResultColumn> columns, @Nullable List<Schema.Field> fields) {
    this.columns = columns;
    this.fields = fields;
  }

  static StoreResultSetMetaData of(List<Schema.Field> fields) {
    List<ResultColumn> columns = new ArrayList<>(fields.size());
    for (Schema.Field field : fields) {
      columns.add(ResultColumn.of(field));
    }
    return new StoreResultSetMetaData(columns, fields);
  }

  /** Returns a copy that asks a statement for the tables of its columns. */
  StoreResultSetMetaData tracedIn(StatementInfo statement) {
    StoreResultSetMetaData traced = new StoreResultSetMetaData(columns, fields);
    traced.origins = new ResultOrigins(statement, columns);
    return traced;
  }

  boolean describes(List<Schema.Field> others) {
    return others.equals(fields);
  }

  /** Returns the number of the first column that has a label, in any letter case. */
  int indexOf(String label) throws SQLException {
    indexes = indexes != null ? indexes : indexLabels();
    Integer index = indexes.get(Failures.required(label, "A column's label"));
    index = index != null ? index : indexes.get(label.toLowerCase(Locale.ROOT));
    if (index == null) {
      List<String> labels = columns.stream().limit(20).map(ResultColumn::name).toList();
      throw Failures.of(
          "42703",
          "The result has no column " + label + "; there are: " + String.join(", ", labels));
    }
    return index;
  }

  @Override
  public int getColumnCount() {
    return columns.size();
  }

  @Override
  public String getColumnLabel(int index) throws SQLException {
    return column(index).name();
  }

  @Override
  public String getColumnName(int index) throws SQLException {
    return column(index).name();
  }

  @Override
  public int getColumnType(int index) throws SQLException {
    return column(index).type().jdbcType;
  }

  @Override
  public String getColumnTypeName(int index) throws SQLException {
    return column(index).type().name();
  }

  @Override
  public String getColumnClassName(int index) throws SQLException {
    return column(index).type().javaClass.getName();
  }

  @Override
  public int getColumnDisplaySize(int index) throws SQLException {
    return column(index).type().displaySize;
  }

  @Override
  public int getPrecision(int index) throws SQLException {
    return column(index).type().precision;
  }

  @Override
  public int getScale(int index) throws SQLException {
    return column(index).scale();
  }

  @Override
  public boolean isSigned(int index) throws SQLException {
    return column(index).type().isNumber();
  }

  @Override
  public boolean isCaseSensitive(int index) throws SQLException {
    return column(index).type() == ColumnType.VARCHAR;
  }

  @Override
  public int isNullable(int index) throws SQLException {
    return origin(index).map(StoreResultSetMetaData::nullability).orElse(columnNullableUnknown);
  }

  @Override
  public boolean isAutoIncrement(int index) throws SQLException {
    return origin(index)
        .filter(origin -> TableListings.isIdentity(origin.table(), origin.column()))
        .isPresent();
  }

  @Override
  public boolean isSearchable(int index) throws SQLException {
    return forAny(index, true);
  }

  @Override
  public boolean isCurrency(int index) throws SQLException {
    return forAny(index, false);
  }

  @Override
  public boolean isReadOnly(int index) throws SQLException {
    return forAny(index, true);
  }

  @Override
  public boolean isWritable(int index) throws SQLException {
    return forAny(index, false);
  }

  @Override
  public boolean isDefinitelyWritable(int index) throws SQLException {
    return forAny(index, false);
  }

  @Override
  public String getTableName(int index) throws SQLException {
    return origin(index).map(origin -> origin.table().name()).orElse("");
  }

  @Override
  public String getSchemaName(int index) throws SQLException {
    return forAny(index, "");
  }

  @Override
  public String getCatalogName(int index) throws SQLException {
    return forAny(index, "");
  }

  private Optional<StatementInfo.Origin> origin(int index) throws SQLException {
    column(index);
    return origins == null ? Optional.empty() : origins.of(index);
  }

  private static int nullability(StatementInfo.Origin origin) {
    return !origin.mayBeAbsent()
            && TableListings.requiredColumns(origin.table()).contains(origin.column())
        ? columnNoNulls
        : columnNullable;
  }

  private Map<String, Integer> indexLabels() {
    Map<String, Integer> found = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      String label = columns.get(i).name();
      Integer first = found.putIfAbsent(label.toLowerCase(Locale.ROOT), i + 1);
      found.put(label, first != null ? first : i + 1);
    }
    return found;
  }

  /** Checks the index, and returns an answer that is the same for all columns. */
  private <T> T forAny(int index, T answer) throws SQLException {
    column(index);
    return answer;
  }

  private ResultColumn column(int index) throws SQLException {
    if (index < 1 || index > columns.size()) {
      throw Failures.noSuchIndex("column", index, columns.size());
    }
    return columns.get(index - 1);
  }
}
