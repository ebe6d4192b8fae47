package io.qcc.engine;

import io.qcc.api.keys.DeclaredKeys;
import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Mode;
import io.qcc.api.keys.Range;
import io.qcc.api.keys.Region;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A claim's ranges, or its single keys of spaces, on a {@link RangeList}.
 *
 * <p>In a long list, some entries carry a {@link Summary} of a stretch of older ones, so that a
 * walk passes those in one step. Neighbouring stretches are merged as the digits of a binary
 * counter are, and so a walk takes a logarithmic number of steps. A list gains entries only at its
 * head, so a summary stays true for good. Any thread may therefore set or drop one at any time.
 */
final class RangeEntry extends Entry {
  /** The entries in the shortest stretch. */
  private static final int STRETCH = 16;

  /**
   * A larger region joins a new stretch at most twice between two sweeps. Otherwise small entries
   * that come and go on top of it would have it copied again and again.
   */
  private static final int SMALL_REGION = 256;

  private final Region region;
  private final boolean ofRanges;

  /** The longest stretch that starts here. */
  private volatile @Nullable Summary summary;

  /** About how many entries, from this one on, belong to no stretch. A hint, with no ordering. */
  private int unsummarized;

  /** How many stretches it has joined since the last sweep. A hint, with no ordering. */
  private int stretchesJoined;

  /**
   * Every entry from its bearer up to, but without, {@code beyond} is DONE or lies within {@code
   * union}.
   *
   * @param merges how many times its length has doubled
   * @param shorter the bearer's next shorter summary, for a walk that conflicts with this one
   */
  private record Summary(
      Region union, @Nullable RangeEntry beyond, int merges, @Nullable Summary shorter) {}

  RangeEntry(Claim owner, Region region, boolean ofRanges, @Nullable RangeEntry prev) {
    super(owner, 0, Mode.NONE, prev);
    this.region = region;
    this.ofRanges = ofRanges;
    this.unsummarized = prev == null ? 1 : prev.unsummarized + 1;
  }

  /** Unlike a walk among single keys, this one passes the claim's own entries. */
  @Override
  @Nullable Entry firstRival(Claim own, DeclaredKeys keys, KeyDetails details) {
    RangeEntry ahead = this;
    while (ahead != null) {
      Summary harmless = ahead.summary;
      while (harmless != null && overlap(harmless.union, details) != null) {
        harmless = harmless.shorter;
      }
      if (harmless != null) {
        ahead = harmless.beyond;
      } else if (ahead.owner != own
          && !ahead.owner.isDone()
          && overlap(ahead.region, details) != null) {
        return ahead;
      } else {
        ahead = ahead.older();
      }
    }
    return null;
  }

  @Override
  Conflict conflictWith(KeyDetails details) {
    Range shared = Objects.requireNonNull(overlap(region, details));
    return new Conflict(owner, shared.space().idOf(shared.first()), shared.space(), null);
  }

  /** Also makes the summaries anew, since the old ones keep DONE entries and their keys. */
  @Override
  void sweep() {
    List<RangeEntry> live = new ArrayList<>();
    for (RangeEntry entry = this; entry != null; entry = entry.older()) {
      live.add(entry);
    }
    int since = 0;
    long cost = 0;
    for (int i = live.size() - 1; i >= 0; i--) {
      RangeEntry entry = live.get(i);
      entry.summary = null;
      entry.stretchesJoined = 0;
      cost += 1 + entry.region.size() / STRETCH;
      entry.grantCredit(cost);
      entry.unsummarized = since + 1;
      entry.summarizeIfDue();
      since = entry.unsummarized;
    }
  }

  /** Starts a stretch here if enough entries belong to none. */
  void summarizeIfDue() {
    if (unsummarized < STRETCH) {
      return;
    }
    unsummarized = 0;
    Region union = Region.EMPTY;
    RangeEntry beyond = this;
    for (int taken = 0; taken < 2 * STRETCH && beyond != null && beyond.fitsAStretch(); taken++) {
      union = union.union(beyond.region);
      beyond.stretchesJoined++;
      beyond = beyond.older();
    }
    if (beyond != this) {
      Summary made = new Summary(union, beyond, 0, null);
      summary = made;
      mergeBehind(made);
    }
  }

  /**
   * Merges the two stretches behind a new one while none of the three is longer than the one before
   * it. The newest is left out, so that a head that comes and goes does not repeat a long merge.
   */
  private static void mergeBehind(Summary made) {
    Summary first = made;
    while (first.beyond != null) {
      RangeEntry bearer = first.beyond;
      Summary second = bearer.summary;
      Summary third = second == null || second.beyond == null ? null : second.beyond.summary;
      if (second == null
          || third == null
          || second.merges > first.merges
          || third.merges > second.merges) {
        return;
      }
      first = new Summary(second.union.union(third.union), third.beyond, second.merges + 1, second);
      bearer.summary = first;
    }
  }

  private boolean fitsAStretch() {
    return summary == null && (region.size() <= SMALL_REGION || stretchesJoined < 2);
  }

  /** Two single keys meet in their own queue, so they are not compared here. */
  private @Nullable Range overlap(Region theirs, KeyDetails details) {
    Range shared = theirs.conflictWith(details.rangeRegion());
    return shared != null || !ofRanges ? shared : theirs.conflictWith(details.keyRegion());
  }

  private @Nullable RangeEntry older() {
    return (RangeEntry) livePrev();
  }
}
