package io.qcc.engine;

import io.qcc.api.Dump;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Legend;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import java.lang.invoke.VarHandle;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Builds a {@link Dump} of the claims on the queues. A claim that ends meanwhile is left out.
 *
 * <p>A {@link Legend} is read as under a sequence lock. Its owner fills it before it pushes the
 * claim, and changes it only after the release, which makes the claim DONE and then has a full
 * fence. The dump reads the legend, fences, and then reads the claim's state. If that is not DONE,
 * it has seen no later change.
 */
final class Dumper {
  private static final Comparator<Dump.Line> HOLDERS_THEN_LONGEST =
      Comparator.comparing(Dump.Line::holding).thenComparing(Dump.Line::atLeast).reversed();

  /** Stands for a key whose legend was changed while its transaction was live. */
  private static final String UNKNOWN_KEY = "?";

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

  /** Returns whom a claim waits for. If it has a legend, {@code label} finds the key in that. */
  static Dump.@Nullable Blocker blockerOf(
      Claim claim, BiFunction<Legend, Long, @Nullable String> label) {
    Conflict conflict = claim.blocker;
    KeyDetails details = claim.details();
    if (conflict == null || details == null) {
      return null;
    }
    Claim ahead = conflict.claim.representative();
    String thread = threadOf(ahead);
    if (thread == null || ahead instanceof Crowd) {
      return null;
    }
    Legend legend = details.legend();
    String key = legend == null ? conflict.describeKey(details) : ask(legend, label, conflict.key);
    return new Dump.Blocker(thread, key);
  }

  private static String ask(
      Legend legend, BiFunction<Legend, Long, @Nullable String> label, long id) {
    try {
      return Objects.requireNonNullElse(label.apply(legend, id), UNKNOWN_KEY);
    } catch (RuntimeException | AssertionError changedMeanwhile) {
      return UNKNOWN_KEY;
    }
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
      Legend legend = details.legend();
      int count = legend == null ? listKeys(details, listing) : listLegend(legend, listing);
      Duration atLeast = Duration.ofNanos(Math.max(0, nowNanos - claim.notice(nowNanos)));
      boolean holding = claim.isRunning();
      Dump.Blocker blocker = holding ? null : blockerOf(claim, Legend::labelOf);
      VarHandle.acquireFence(); // The legend's plain reads must not move after that of the state.
      String thread = threadOf(claim);
      if (thread != null) {
        lines.add(
            new Dump.Line(thread, holding, atLeast, listing.writes, listing.reads, count, blocker));
      }
    }

    private int listKeys(KeyDetails details, Listing listing) {
      List<Range> ranges = details.ranges();
      for (int i = 0; i < ranges.size() && listing.hasRoom(); i++) {
        listing.add(ranges.get(i).describe(), ranges.get(i).mode());
      }
      for (Entry entry : lowest.values()) {
        if (listing.hasRoom()) {
          listing.add(details.labelOf(entry.key), entry.mode);
        }
      }
      return keyCount + ranges.size();
    }

    private int listLegend(Legend legend, Listing listing) {
      try {
        return legend.list(Dump.MAX_KEYS_LISTED, listing::add);
      } catch (RuntimeException | AssertionError changedMeanwhile) {
        return keyCount;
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
