package io.qcc.engine;

import org.jspecify.annotations.Nullable;

/** A claim that must be DONE before another may start, and a node in a list of such. Immutable. */
final class Conflict {
  final Claim claim;

  /** A key on which the two conflict. */
  final long key;

  final @Nullable Conflict next;

  Conflict(Claim claim, long key, @Nullable Conflict next) {
    this.claim = claim;
    this.key = key;
    this.next = next;
  }
}
