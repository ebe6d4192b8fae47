package io.qcc.jdbc;

import io.qcc.store.StatementInfo;
import io.qcc.store.schema.Type;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Calendar;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Timestamp} as a parameter. It stands for the time on a clock where a TIMESTAMP is
 * needed, and for its instant where a TIMESTAMPTZ is. The store converts between the two in UTC, so
 * in any other zone the driver must find out which is meant.
 */
record ZonedTimestamp(LocalDateTime local, Instant instant) {
  /** A string takes the type of its place, so these stand in for a timestamp. */
  private static final String ANY_TIME = "1970-01-01";

  private static final String ONLY_AN_INSTANT = "1970-01-01 00:00:00+01";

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
        return replace(values, info);
      }
    }
    return values;
  }

  private static @Nullable Object[] replace(@Nullable Object[] values, StatementInfo info) {
    @Nullable Object[] probe = values.clone();
    Arrays.setAll(probe, i -> values[i] instanceof ZonedTimestamp ? ANY_TIME : values[i]);
    List<Optional<Type>> types = ParameterProbes.types(info, probe);
    @Nullable Object[] resolved = values.clone();
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof ZonedTimestamp time) {
        boolean isInstant =
            types.get(i).isPresent()
                ? types.get(i).get().equals(Type.TIMESTAMPTZ)
                : takesAnOffset(info, probe, i);
        resolved[i] = isInstant ? time.instant : time.local;
      }
    }
    return resolved;
  }

  /** A statement that is bound with its values tells no types, but it refuses a wrong string. */
  private static boolean takesAnOffset(StatementInfo info, @Nullable Object[] probe, int index) {
    @Nullable Object[] values = probe.clone();
    values[index] = ONLY_AN_INSTANT;
    return ParameterProbes.accepts(info, values);
  }
}
