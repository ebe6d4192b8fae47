package io.qcc.epoch;

import java.util.Optional;

/**
 * A domain's figures. They are read one by one while work goes on.
 *
 * @param backlog callbacks that have been deferred and have not run
 * @param reclaimed callbacks that have run
 * @param oldestReader the reader that a grace period would wait for longest, if any
 */
public record EpochStats(long backlog, long reclaimed, Optional<Stall> oldestReader) {}
