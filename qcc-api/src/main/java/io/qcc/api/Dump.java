package io.qcc.api;

import io.qcc.api.keys.Labels;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Who holds and who waits for which keys. It is collected while work goes on, so its lines may be
 * from slightly different moments. {@link #toString} gives it as text.
 *
 * @param lines one for each transaction on the queues: holders first, and then the longest first
 */
public record Dump(List<Line> lines) {
  /** The most keys that a line lists. */
  public static final int MAX_KEYS_LISTED = 20;

  /**
   * Copies the lines.
   *
   * @param lines the lines
   */
  public Dump {
    lines = List.copyOf(lines);
  }

  @Override
  public String toString() {
    return lines.isEmpty()
        ? "no transaction holds or waits"
        : lines.stream().map(Line::toString).collect(Collectors.joining("\n"));
  }

  /**
   * One transaction.
   *
   * @param thread the name of its thread, or what it is if it has none
   * @param holding whether its turn has come
   * @param atLeast for how long it has been holding or waiting. To keep the clock off the fast
   *     path, this counts from when it parked, somebody parked behind it, or a dump first saw it
   * @param writes the ranges and keys that it writes, among the {@link #MAX_KEYS_LISTED} that are
   *     listed: ranges first, and then the keys with the lowest ids. A key that it accumulates is
   *     here too, followed by {@code (accumulated)}
   * @param reads those that it only reads
   * @param keyCount the number of all its keys, in which a range counts as one
   * @param blocker whom it waits for, or null if it is not held up
   */
  public record Line(
      String thread,
      boolean holding,
      Duration atLeast,
      List<String> writes,
      List<String> reads,
      int keyCount,
      @Nullable Blocker blocker) {
    /**
     * Copies the keys.
     *
     * @param thread the name of its thread
     * @param holding whether its turn has come
     * @param atLeast for how long
     * @param writes the keys that it writes
     * @param reads the keys that it only reads
     * @param keyCount the number of all its keys
     * @param blocker whom it waits for
     */
    public Line {
      writes = List.copyOf(writes);
      reads = List.copyOf(reads);
    }

    @Override
    public String toString() {
      int unlisted = keyCount - writes.size() - reads.size();
      return Labels.quoted(thread)
          + (holding ? " holds" : " waits")
          + String.format(Locale.ROOT, " for at least %.3f s", atLeast.toNanos() / 1e9)
          + (blocker == null ? "" : ", " + blocker)
          + (writes.isEmpty() ? "" : "; writes " + String.join(", ", writes))
          + (reads.isEmpty() ? "" : "; reads " + String.join(", ", reads))
          + (unlisted > 0 ? "; and " + unlisted + " more keys" : "");
    }
  }

  /**
   * The transaction that another is waiting for.
   *
   * @param thread the name of its thread
   * @param key a key on which the two conflict
   */
  public record Blocker(String thread, String key) {
    @Override
    public String toString() {
      return "behind " + Labels.quoted(thread) + " on key " + key;
    }
  }
}
