package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.schema.Type;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Calendar;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Timestamp} as a parameter. It stands for the time on a clock where a TIMESTAMP is
 * needed, and for its instant where a TIMESTAMPTZ is. The store converts between the two in UTC, so
 * in any other zone the driver must find out which is meant.
 */
record ZonedTimestamp(LocalDateTime local, Instant instant) {
  /** Returns a value for a parameter, which is a plain {@link LocalDateTime} if both agree. */
  static Object of(java.util.Date time, @Nullable Calendar calendar) {
    LocalDateTime local = LegacyTimes.toLocal(time, calendar);
    Instant instant = LegacyTimes.toInstant(time);
    return local.toInstant(ZoneOffset.UTC).equals(instant)
        ? local
        : new ZonedTimestamp(local, instant);
  }

  /** Returns the values with each of these replaced, or the same array if it has none. */
  static @Nullable Object[] resolve(@Nullable Object[] values, StatementInfo info) {
    for (Object value : values) {
      if (value instanceof ZonedTimestamp) {
        return replace(values, typesOfPlaces(values, info));
      }
    }
    return values;
  }

  private static @Nullable Object[] replace(@Nullable Object[] values, List<Optional<Type>> types) {
    @Nullable Object[] resolved = values.clone();
    for (int i = 0; i < resolved.length; i++) {
      if (resolved[i] instanceof ZonedTimestamp time) {
        resolved[i] =
            types.get(i).equals(Optional.of(Type.TIMESTAMPTZ)) ? time.instant : time.local;
      }
    }
    return resolved;
  }

  /** A string takes the type of its place, so one stands in for each timestamp. */
  private static List<Optional<Type>> typesOfPlaces(@Nullable Object[] values, StatementInfo info) {
    @Nullable Object[] probe = new Object[values.length];
    for (int i = 0; i < probe.length; i++) {
      probe[i] = values[i] instanceof ZonedTimestamp ? "1970-01-01" : values[i];
    }
    try {
      return info.parameterTypes(probe);
    } catch (RuntimeException e) {
      if (!StoreParameterMetaData.isOfValues(e)) {
        throw e;
      }
      return Collections.nCopies(values.length, Optional.empty());
    }
  }
}
