package io.qcc.cluster.faults;

/** A way in which a history is wrong. */
record Anomaly(Kind kind, String detail) {
  enum Kind {
    /** A call was committed more than once. */
    DUPLICATE,
    /** A call was acknowledged, and is not in the store. */
    LOST,
    /** A call is in the store, though it was never sent or all its attempts failed. */
    UNEXPECTED,
    /** A client was told something other than what the call's first run read. */
    WRONG_ANSWER,
    /** Two calls made one version of a register. */
    FORK,
    /** A version was read that no committed call made. */
    DIRTY_READ,
    /** No serial order agrees with what was read and with real time. */
    CYCLE
  }
}
