package io.qcc.engine;

import io.qcc.api.keys.KeyDetails;
import io.qcc.api.keys.Space;
import org.jspecify.annotations.Nullable;

/** A claim that must be DONE before another may start, and a node in a list of such. Immutable. */
final class Conflict {
  final Claim claim;

  /** The id of a key on which the two conflict. */
  final long key;

  /** The space of that key, if either of the two has it in a range. */
  final @Nullable Space space;

  final @Nullable Conflict next;

  Conflict(Claim claim, long key, @Nullable Space space, @Nullable Conflict next) {
    this.claim = claim;
    this.key = key;
    this.space = space;
    this.next = next;
  }

  String describeKey(KeyDetails waiting) {
    return space == null ? waiting.labelOf(key) : space.describe(key);
  }
}
