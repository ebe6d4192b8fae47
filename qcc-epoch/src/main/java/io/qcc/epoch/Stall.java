package io.qcc.epoch;

import java.time.Duration;

/**
 * A reader that holds up grace periods.
 *
 * @param thread its thread
 * @param atLeast for how long. Readers read no clock, so this counts from when it was first noticed
 */
public record Stall(Thread thread, Duration atLeast) {}
