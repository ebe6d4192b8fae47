package io.qcc.engine;

/** One transaction on a {@link Stage}. No step of it blocks. */
abstract class Player {
  final KeyNotation uses;

  // The stage keeps these, and counts time in its own steps.
  int arrivedAt;
  int firstWaitedAt = Integer.MAX_VALUE;
  boolean seenHolding;

  Player(KeyNotation uses) {
    this.uses = uses;
  }

  /** Goes as far as it can without waiting. */
  abstract void advance();

  /** Finishes, or cancels if it has not started. */
  abstract void end();

  /** Whether it has had its turn, and has not ended. */
  abstract boolean holdsKeys();

  /** Whether it can get no further until another transaction wakes it. */
  abstract boolean isBlocked();

  abstract boolean hasEnded();
}
