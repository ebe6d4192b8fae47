package io.qcc.store.tree;

/** What a join gives, in terms of its probe side and its build side. */
public enum JoinKind {
  INNER,
  /** The pairs, and the probe rows that have none. */
  LEFT,
  /** The pairs, and the build rows that have none. */
  RIGHT,
  FULL,
  /** The probe rows that have a match. */
  SEMI,
  /** The probe rows that have none. */
  ANTI,
  /** Each probe row, with what IN says of its keys: TRUE, FALSE or NULL. */
  MARK;

  public boolean givesPairs() {
    return compareTo(FULL) <= 0;
  }

  public boolean keepsUnmatchedProbe() {
    return this != INNER && this != RIGHT && this != SEMI;
  }

  public boolean keepsUnmatchedBuild() {
    return this == RIGHT || this == FULL;
  }
}
