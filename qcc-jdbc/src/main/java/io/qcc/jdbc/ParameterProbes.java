package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.failure.SqlFailure;
import io.qcc.store.schema.Type;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Learns about a statement's parameters by binding it with values that are made up. */
final class ParameterProbes {
  private ParameterProbes() {}

  /** Returns the type that each value takes, or nothing for all if some value is refused. */
  static List<Optional<Type>> types(StatementInfo info, @Nullable Object[] values) {
    return attempt(info, values)
        .orElseGet(() -> Collections.nCopies(values.length, Optional.empty()));
  }

  static boolean accepts(StatementInfo info, @Nullable Object[] values) {
    return attempt(info, values).isPresent();
  }

  /** A mistake that cannot come from the values, such as a wrong name, is thrown. */
  private static Optional<List<Optional<Type>>> attempt(
      StatementInfo info, @Nullable Object[] values) {
    try {
      return Optional.of(info.parameterTypes(values));
    } catch (RuntimeException e) {
      if (e instanceof SqlFailure known && known.sqlState().matches("22...|42804|42883|0A000")) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
