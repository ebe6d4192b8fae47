package io.qcc.store.window;

import io.qcc.store.Store;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/** A row's keys, in a table {@code t} that has random values of many types beside them. */
record Sample(long id, Long part, Long number, LocalDateTime time) {
  private static final String COLUMNS =
      "id integer, part integer, num integer, moment timestamp, small integer, huge integer,"
          + " price decimal(18, 2), wide numeric, dbl double, word varchar";

  /** The times lie around the end of March, where a month before them moves back and forth. */
  static List<Sample> fill(Store store, int size, int partitions, Random random) {
    store.execute("create table t (" + COLUMNS + ")");
    List<Sample> samples = new ArrayList<>();
    while (samples.size() < size) {
      StringJoiner rows = new StringJoiner(",", "insert into t values ", "");
      for (int i = 0; i < 500 && samples.size() < size; i++) {
        LocalDateTime time =
            LocalDateTime.of(2023, 2 + random.nextInt(3), 27, 0, 0).plusHours(random.nextInt(130));
        Sample sample =
            new Sample(
                samples.size(),
                partitions == 1 ? Long.valueOf(0) : orNull(random.nextLong(partitions), random),
                orNull(random.nextLong(size / 3 + 1), random),
                orNull(time, random));
        samples.add(sample);
        rows.add(sample.withValues(random));
      }
      store.execute(rows.toString());
    }
    return samples;
  }

  private String withValues(Random random) {
    return "(%d, %d, %d, %s, %d, %d, %s, %s, %s, %s)"
        .formatted(
            id,
            part,
            number,
            time == null ? null : "timestamp '" + time + ":00'",
            orNull(random.nextInt(-9, 9), random),
            orNull(random.nextLong() | 1, random),
            orNull(random.nextInt(-99, 99) + "." + random.nextInt(10) + "0", random),
            orNull("'" + random.nextInt(-99, 99) + "e" + random.nextInt(-25, 25) + "'", random),
            orNull(random.nextInt(-999, 999) + "e" + random.nextInt(-20, 20), random),
            orNull("'" + "abc".substring(random.nextInt(4)) + "'", random));
  }

  private static <T> T orNull(T value, Random random) {
    return random.nextInt(8) == 0 ? null : value;
  }
}
