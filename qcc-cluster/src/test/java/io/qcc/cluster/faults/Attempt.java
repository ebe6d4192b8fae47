package io.qcc.cluster.faults;

import java.util.List;

/**
 * One sending of a transaction, as its client saw it. A retry is a further attempt.
 *
 * @param seen if it is OK, the version of each of the transaction's registers before it ran
 */
record Attempt(
    Transaction transaction, long invokeNanos, long endNanos, Status status, List<Long> seen) {
  enum Status {
    OK,
    /** The client was told that this attempt took no effect. */
    FAIL,
    /** It may have taken effect, or may yet. */
    UNKNOWN
  }
}
