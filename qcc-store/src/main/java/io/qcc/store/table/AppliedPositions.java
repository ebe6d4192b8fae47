package io.qcc.store.table;

import io.qcc.store.disk.Decoder;
import io.qcc.store.disk.Encoder;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The positions of the caller's ordered log that have been applied, and which log that is. Entries
 * commit out of order, so the positions are a set of ranges. Thread-safe.
 */
public final class AppliedPositions {
  /** Maps the position just before each range to the range's last position. */
  private final NavigableMap<Long, Long> ranges = new TreeMap<>();

  private @Nullable String logId;

  /** Returns the identity of the log that the positions are in, or null if it was never given. */
  public synchronized @Nullable String logId() {
    return logId;
  }

  public synchronized void setLogId(String logId) {
    this.logId = logId;
  }

  public synchronized boolean isEmpty() {
    return ranges.isEmpty();
  }

  /** Adds the positions above {@code after}, up to {@code last}. */
  public synchronized void add(long after, long last) {
    Map.Entry<Long, Long> before = ranges.floorEntry(after);
    long start = before != null && before.getValue() >= after ? before.getKey() : after;
    long end = last;
    NavigableMap<Long, Long> touching = ranges.subMap(start, true, last, true);
    for (long other : touching.values()) {
      end = Math.max(end, other);
    }
    touching.clear();
    ranges.put(start, end);
  }

  /** Returns whether it has all positions above {@code after}, up to {@code last}. */
  public synchronized boolean covers(long after, long last) {
    Map.Entry<Long, Long> range = ranges.floorEntry(after);
    return range != null && last <= range.getValue();
  }

  /** Returns the position up to which all have been applied, or -1. */
  public synchronized long watermark() {
    return ranges.getOrDefault(-1L, -1L);
  }

  public synchronized AppliedPositions copy() {
    AppliedPositions copy = new AppliedPositions();
    copy.ranges.putAll(ranges);
    copy.logId = logId;
    return copy;
  }

  synchronized void write(Encoder out) {
    out.text(logId).number(ranges.size());
    ranges.forEach((after, last) -> out.number(after).number(last));
  }

  static AppliedPositions read(Decoder in) {
    AppliedPositions applied = new AppliedPositions();
    applied.logId = in.textOrNull();
    for (int left = in.count(); left > 0; left--) {
      applied.readRange(in);
    }
    return applied;
  }

  void readRange(Decoder in) {
    long after = in.number();
    long last = in.number();
    Decoder.require(after >= -1 && after < last);
    add(after, last);
  }
}
