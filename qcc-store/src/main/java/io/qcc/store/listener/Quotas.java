package io.qcc.store.listener;

import io.qcc.store.wire.Frame;
import java.time.Duration;

/**
 * What a listener grants its clients. Tests shrink these.
 *
 * @param clients how many may be attached at once
 * @param queryBytes the memory of one statement, and as much again for what a transaction keeps
 * @param patience how long a client may keep the store waiting while something is held for it
 * @param transactionTime how long a transaction may stay open, however busy it is
 * @param statementTime how long one statement may run
 */
public record Quotas(
    int clients,
    long queryBytes,
    Duration patience,
    Duration transactionTime,
    Duration statementTime) {
  /** The queries of all clients together get what one query of the service gets by default. */
  static final Quotas DEFAULT =
      new Quotas(
          8,
          Runtime.getRuntime().maxMemory() / 32,
          Duration.ofMinutes(1),
          Duration.ofMinutes(10),
          Duration.ofMinutes(10));

  /** Returns the most that one row of a result may take. */
  int replyBytes() {
    return (int) Math.min(Frame.MAX_REPLY_BYTES, queryBytes);
  }
}
