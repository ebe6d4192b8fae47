package io.qcc.epoch;

import java.util.Optional;

/**
 * The implementation of {@link EpochStats}. It is not public, since a public record could never
 * gain a component without breaking its users.
 */
record Figures(long backlog, long reclaimed, Optional<Stall> oldestReader) implements EpochStats {}
