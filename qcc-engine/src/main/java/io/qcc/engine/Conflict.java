package io.qcc.engine;

import org.jspecify.annotations.Nullable;

/** A claim that must be DONE before another may start, and a node in a list of such. Immutable. */
final class Conflict {
  final Claim claim;

  /** A key on which the two conflict, and its position among the keys of the one that waits. */
  final long key;

  final int position;
  final @Nullable Conflict next;

  Conflict(Claim claim, long key, int position, @Nullable Conflict next) {
    this.claim = claim;
    this.key = key;
    this.position = position;
    this.next = next;
  }
}
