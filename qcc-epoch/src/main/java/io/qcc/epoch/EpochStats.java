package io.qcc.epoch;

import java.util.Optional;

/**
 * A domain's figures, which were read one by one while work went on. Immutable.
 *
 * <p>Only QCC implements this, and later releases may add methods.
 */
public interface EpochStats {
  /** {@return the callbacks that have been deferred and have not run} */
  long backlog();

  /** {@return the callbacks that have run} */
  long reclaimed();

  /** {@return the reader that a grace period would wait for longest, if any} */
  Optional<Stall> oldestReader();
}
