package io.qcc.jdbc;

import java.sql.SQLException;
import java.sql.Wrapper;
import org.jspecify.annotations.Nullable;

/** An object of the driver that unwraps to itself. */
abstract class SelfWrapper implements Wrapper {

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    return cast(this, type);
  }

  @Override
  public boolean isWrapperFor(@Nullable Class<?> type) throws SQLException {
    return type != null && type.isInstance(this);
  }

  static <T> T cast(Object wrapped, @Nullable Class<T> type) throws SQLException {
    if (type == null || !type.isInstance(wrapped)) {
      throw Failures.invalidArgument("This object wraps no " + type);
    }
    return type.cast(wrapped);
  }
}
