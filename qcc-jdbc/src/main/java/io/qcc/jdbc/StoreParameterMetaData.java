package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.schema.Type;
import java.sql.ParameterMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a statement. The store takes a value of any type for each, so this reports the
 * type that a string would be converted to there, or OTHER where that depends on the value.
 */
final class StoreParameterMetaData extends SelfWrapper implements ParameterMetaData {
  /** To ask for each parameter by itself takes time that grows as the square of their number. */
  private static final int MAX_ASKED_SINGLY = 64;

  private final StatementInfo info;
  private @Nullable List<Optional<Type>> types;

  StoreParameterMetaData(StatementInfo info) {
    this.info = info;
  }

  @Override
  public int getParameterCount() {
    return info.parameterCount();
  }

  @Override
  public int isNullable(int index) throws SQLException {
    requireIndex(index);
    return parameterNullableUnknown;
  }

  @Override
  public boolean isSigned(int index) throws SQLException {
    return typeOf(index).map(ColumnType::isNumber).orElse(false);
  }

  @Override
  public int getPrecision(int index) throws SQLException {
    return typeOf(index).map(type -> type.precision).orElse(0);
  }

  @Override
  public int getScale(int index) throws SQLException {
    return storeTypeOf(index).map(ResultColumn::scaleOf).orElse(0);
  }

  @Override
  public int getParameterType(int index) throws SQLException {
    return typeOf(index).map(type -> type.jdbcType).orElse(Types.OTHER);
  }

  @Override
  public String getParameterTypeName(int index) throws SQLException {
    return typeOf(index).map(ColumnType::name).orElse("UNKNOWN");
  }

  @Override
  public String getParameterClassName(int index) throws SQLException {
    return typeOf(index).map(type -> type.javaClass.getName()).orElse(Object.class.getName());
  }

  @Override
  public int getParameterMode(int index) throws SQLException {
    requireIndex(index);
    return parameterModeIn;
  }

  private Optional<ColumnType> typeOf(int index) throws SQLException {
    return storeTypeOf(index).map(ColumnType::of);
  }

  private Optional<Type> storeTypeOf(int index) throws SQLException {
    requireIndex(index);
    try {
      types = types != null ? types : infer();
      return types.get(index - 1);
    } catch (RuntimeException e) {
      throw Failures.of(e);
    }
  }

  /** One parameter in arithmetic hides the types of all, so each is then tried among NULLs. */
  private List<Optional<Type>> infer() {
    int count = info.parameterCount();
    List<Optional<Type>> found =
        new ArrayList<>(ParameterProbes.types(info, Collections.nCopies(count, "0").toArray()));
    for (int i = 0; i < count && count <= MAX_ASKED_SINGLY; i++) {
      if (found.get(i).isEmpty()) {
        @Nullable Object[] values = new Object[count];
        values[i] = "0";
        found.set(i, ParameterProbes.types(info, values).get(i));
      }
    }
    return found;
  }

  private void requireIndex(int index) throws SQLException {
    if (index < 1 || index > info.parameterCount()) {
      throw Failures.noSuchIndex("parameter", index, info.parameterCount());
    }
  }
}
