package io.qcc.jdbc;

import io.qcc.store.Query;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The columns that a caller wants back from the rows that a statement changes. */
final class KeyRequest {
  static final KeyRequest NONE = new KeyRequest(null);

  private static final KeyRequest PRIMARY_KEY = new KeyRequest(query -> query.returningKeys());

  /** Asks a query for them. It is null if none are wanted. */
  private final @Nullable Function<Query, Query> asking;

  private KeyRequest(@Nullable Function<Query, Query> asking) {
    this.asking = asking;
  }

  static KeyRequest of(int flag) throws SQLException {
    return switch (flag) {
      case Statement.NO_GENERATED_KEYS -> NONE;
      case Statement.RETURN_GENERATED_KEYS -> PRIMARY_KEY;
      default ->
          throw Failures.invalidArgument(
              flag + " is neither RETURN_GENERATED_KEYS nor NO_GENERATED_KEYS");
    };
  }

  static KeyRequest of(int @Nullable [] indexes) {
    if (indexes == null || indexes.length == 0) {
      return NONE;
    }
    int[] kept = indexes.clone();
    return new KeyRequest(query -> query.returningKeysAt(kept));
  }

  static KeyRequest of(String @Nullable [] names) throws SQLException {
    if (names == null || names.length == 0) {
      return NONE;
    }
    String[] kept = names.clone();
    for (String name : kept) {
      Failures.required(name, "A column's name");
    }
    return new KeyRequest(query -> query.returningKeys(kept));
  }

  boolean isWanted() {
    return asking != null;
  }

  Query applyTo(Query query) {
    return asking == null ? query : asking.apply(query);
  }
}
