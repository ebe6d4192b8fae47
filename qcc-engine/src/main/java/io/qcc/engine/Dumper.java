package io.qcc.engine;

import io.qcc.api.Dump;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Builds a {@link Dump} of the claims on the queues. A claim that ends meanwhile is left out. */
final class Dumper {
  private static final Comparator<Dump.Line> HOLDERS_THEN_LONGEST =
      Comparator.comparing(Dump.Line::holding).thenComparing(Dump.Line::atLeast).reversed();

  private Dumper() {}

  static Dump dump(Engine engine) {
    Map<Claim, Seen> claims = new HashMap<>();
    engine.forEachLive(entry -> claims.computeIfAbsent(entry.owner, Seen::new).add(entry));
    List<Dump.Line> lines = new ArrayList<>();
    long nowNanos = System.nanoTime();
    claims.values().forEach(seen -> seen.describeTo(lines, nowNanos));
    lines.sort(HOLDERS_THEN_LONGEST);
    return new Dump(lines);
  }

  static Dump.@Nullable Blocker blockerOf(Claim claim) {
    Conflict conflict = claim.blocker;
    KeyDetails details = claim.details();
    if (conflict == null || details == null) {
      return null;
    }
    Claim ahead = conflict.claim.representative();
    String thread = threadOf(ahead);
    return thread == null || ahead instanceof Crowd
        ? null
        : new Dump.Blocker(thread, conflict.describeKey(details));
  }

  /** Returns the name of a claim's thread, or null if the claim is DONE. */
  private static @Nullable String threadOf(Claim claim) {
    ThreadContext context = claim.context;
    if (claim.isDone()) {
      return null;
    }
    return context == null ? "an asynchronous call" : context.thread.getName();
  }

  /** The entries of one claim that the scan has found. */
  private static final class Seen {
    private final Claim claim;
    private final NavigableMap<Long, Entry> lowest = new TreeMap<>();
    private int keyCount;

    Seen(Claim claim) {
      this.claim = claim;
    }

    void add(Entry entry) {
      if (entry.mode != Mode.NONE) {
        keyCount++;
        lowest.put(entry.key, entry);
        if (lowest.size() > Dump.MAX_KEYS_LISTED) {
          lowest.pollLastEntry();
        }
      }
    }

    void describeTo(List<Dump.Line> lines, long nowNanos) {
      KeyDetails details = claim.details();
      if (details == null) {
        return;
      }
      Listing listing = new Listing();
      List<Range> ranges = details.ranges();
      for (int i = 0; i < ranges.size() && listing.hasRoom(); i++) {
        listing.add(ranges.get(i).describe(), ranges.get(i).mode());
      }
      for (Entry entry : lowest.values()) {
        if (listing.hasRoom()) {
          listing.add(details.labelOf(entry.key), entry.mode);
        }
      }
      Duration atLeast = Duration.ofNanos(Math.max(0, nowNanos - claim.notice(nowNanos)));
      boolean holding = claim.isRunning();
      Dump.Blocker blocker = holding ? null : blockerOf(claim);
      String thread = threadOf(claim);
      if (thread != null) {
        int count = keyCount + ranges.size();
        lines.add(
            new Dump.Line(thread, holding, atLeast, listing.writes, listing.reads, count, blocker));
      }
    }
  }

  /** The labels that one line lists. */
  private static final class Listing {
    final List<String> writes = new ArrayList<>();
    final List<String> reads = new ArrayList<>();

    boolean hasRoom() {
      return writes.size() + reads.size() < Dump.MAX_KEYS_LISTED;
    }

    void add(String label, Mode mode) {
      (mode.changes() ? writes : reads)
          .add(mode == Mode.ACCUMULATE ? label + " (accumulated)" : label);
    }
  }
}
