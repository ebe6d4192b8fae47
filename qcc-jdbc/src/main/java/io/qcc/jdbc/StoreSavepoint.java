package io.qcc.jdbc;

import io.qcc.store.SqlTransaction;
import java.sql.SQLException;
import java.sql.Savepoint;
import org.jspecify.annotations.Nullable;

/** A savepoint, which has either a name or a number. */
final class StoreSavepoint implements Savepoint {
  /** Null in a read-only transaction, which has nothing to undo. */
  final SqlTransaction.@Nullable Mark mark;

  private final int id;
  private final @Nullable String name;

  StoreSavepoint(int id, @Nullable String name, SqlTransaction.@Nullable Mark mark) {
    this.id = id;
    this.name = name;
    this.mark = mark;
  }

  @Override
  public int getSavepointId() throws SQLException {
    if (name != null) {
      throw Failures.of("3B000", "A savepoint with a name has no number");
    }
    return id;
  }

  @Override
  public String getSavepointName() throws SQLException {
    if (name == null) {
      throw Failures.of("3B000", "The savepoint has a number, and no name");
    }
    return name;
  }
}
