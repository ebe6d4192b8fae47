package io.qcc.engine;

import io.qcc.api.Dump;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Builds a {@link Dump} of the claims on the queues. A claim that ends meanwhile is left out. */
final class Dumper {
  private static final Comparator<Dump.Line> HOLDERS_THEN_LONGEST =
      Comparator.comparing(Dump.Line::holding).thenComparing(Dump.Line::atLeast).reversed();

  private Dumper() {}

  static Dump dump(Queues queues) {
    Map<Claim, Seen> claims = new HashMap<>();
    queues.forEachLive(entry -> claims.computeIfAbsent(entry.owner, Seen::new).add(entry));
    List<Dump.Line> lines = new ArrayList<>();
    long nowNanos = System.nanoTime();
    claims.values().forEach(seen -> seen.describeTo(lines, nowNanos));
    lines.sort(HOLDERS_THEN_LONGEST);
    return new Dump(lines);
  }

  static Dump.@Nullable Blocker blockerOf(Claim claim) {
    Conflict conflict = claim.blocker;
    LongFunction<String> labels = claim.labels;
    ThreadContext ahead = conflict == null ? null : conflict.claim.context;
    if (conflict == null || labels == null || ahead == null) {
      return null;
    }
    return new Dump.Blocker(ahead.thread.getName(), labels.apply(conflict.key));
  }

  /** The entries of one claim that the scan has found. */
  private static final class Seen {
    private final Claim claim;
    private final NavigableMap<Long, Entry> listed = new TreeMap<>();
    private int keyCount;

    Seen(Claim claim) {
      this.claim = claim;
    }

    void add(Entry entry) {
      if (entry.mode != Entry.Mode.NO_KEY) {
        keyCount++;
        listed.put(entry.key, entry);
        if (listed.size() > Dump.MAX_KEYS_LISTED) {
          listed.pollLastEntry();
        }
      }
    }

    void describeTo(List<Dump.Line> lines, long nowNanos) {
      ThreadContext context = claim.context;
      LongFunction<String> labels = claim.labels;
      if (context == null || labels == null) {
        return;
      }
      List<String> writes = new ArrayList<>();
      List<String> reads = new ArrayList<>();
      for (Entry entry : listed.values()) {
        (entry.mode == Entry.Mode.WRITE ? writes : reads).add(labels.apply(entry.key));
      }
      Duration atLeast = Duration.ofNanos(Math.max(0, nowNanos - claim.notice(nowNanos)));
      boolean holding = claim.isRunning();
      Dump.Blocker blocker = holding ? null : blockerOf(claim);
      if (!claim.isDone()) {
        lines.add(
            new Dump.Line(
                context.thread.getName(), holding, atLeast, writes, reads, keyCount, blocker));
      }
    }
  }
}
